"""Error cells in XLSX. Patterns find them, since parsing a large sheet's XML in Python would take too long."""

import re
from functools import partial

from common.tables.error_text import ANY_ERROR, UNCALCULATED, is_error

_ERROR_TYPE = rb"""\st\s*=\s*["']e["']"""
_HAS_ERROR_OR_FORMULA = [re.compile(pattern) for pattern in (rb"""["']e["']""", rb"<f\b", rb":f\b")]
# A cell that has the error type or starts with a formula. Any tag may have a namespace's prefix.
_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c\b(?=[^<>]*" + _ERROR_TYPE + rb"|[^<>]*+>\s*<(?P=prefix)f\b)"
    rb"(?P<attributes>[^<>]*?)(?:/>|>(?P<body>(?:[^<]++|<(?!/?(?P=prefix)c\b))*+)</(?P=prefix)c\s*>)"
)
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]*)")
_PLACE = re.compile(rb"""r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>""")


def mend(parts: dict[str, bytes]) -> tuple[dict[str, bytes], int]:
    """Return the sheets with each error or formula without a result made text, and how many cells they span."""
    # XlsxWriter stores 0 as every formula's result, and marks the workbook to be calculated when it is opened.
    zero_is_no_result = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", parts.get("xl/workbook.xml", b"")))
    mended, extent = {}, 0
    for name, part in parts.items():
        if b"sheetData" not in part:
            continue
        if any(pattern.search(part) for pattern in _HAS_ERROR_OR_FORMULA):
            mended[name] = _CELL.sub(partial(_mended_cell, zero_is_no_result=zero_is_no_result), part)
        extent += _extent(mended.get(name, part))
    return mended, extent


def _mended_cell(cell: re.Match[bytes], zero_is_no_result: bool) -> bytes:
    typed = _TYPE.search(cell["attributes"])
    kind = typed[1] if typed else b"n"
    stored = _VALUE.search(cell["body"] or b"")
    value = stored[1].strip().decode(errors="replace") if stored else None
    if kind == b"e":
        text = value if value and is_error(value) else ANY_ERROR
    elif kind == b"inlineStr" or (kind == b"str" and value == ""):  # A formula may rightly give empty text.
        return cell[0]
    elif not value or (zero_is_no_result and kind == b"n" and value == "0"):
        text = UNCALCULATED
    else:
        return cell[0]
    prefix, attributes = cell["prefix"], _TYPE.sub(b"", cell["attributes"])
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, text.encode(), prefix, prefix)


def _extent(sheet: bytes) -> int:
    """Return how many cells a sheet spans, from A1 out to its furthest row and column."""
    places = _PLACE.findall(sheet)
    rows = max(map(int, {digits for _, digits in places}), default=0)
    columns = max(map(_column_number, {letters.upper() for letters, _ in places}), default=0)
    return rows * columns


def _column_number(letters: bytes) -> int:
    """Return 1 for column A, 26 for Z and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64  # A is byte 65.
    return number
