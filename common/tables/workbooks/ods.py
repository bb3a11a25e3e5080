"""Error cells in ODS, where an error is stored as empty text or as zero, and shows only in the cell's paragraph."""

import re

from common.tables.error_text import ANY_ERROR, UNCALCULATED, is_error

_ATTRIBUTES = rb"""(?:[^<>"'/]++|"[^"<]*+"|'[^'<]*+')*+"""
# A cell that has a formula or the error type.
_CELL = re.compile(
    rb"""<table:table-cell(?=[^<]*?(?:table:formula=|value-type=["']error))(?P<attributes>""" + _ATTRIBUTES + rb")"
    rb"(?:/>|>(?P<body>(?:[^<]++|<(?!/?table:table-cell))*+)</table:table-cell>)"
)
_PARAGRAPH = re.compile(rb"<text:p\b[^<>]*>([^<]*)")
_REPEAT = re.compile(rb"""\stable:number-columns-repeated=["']\d+["']""")
_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/>][^<]*)")
_TIMES = re.compile(rb"""-repeated=["'](\d+)""")


def mend(parts: dict[str, bytes]) -> tuple[dict[str, bytes], int]:
    """Return the sheets with each error or formula without a result made text, and how many cells they span."""
    content = _CELL.sub(_mended_cell, parts["content.xml"])
    return {"content.xml": content}, _extent(content)


def _mended_cell(cell: re.Match[bytes]) -> bytes:
    attributes = cell["attributes"]
    paragraphs = _PARAGRAPH.findall(cell["body"] or b"")
    shown = paragraphs[-1].decode(errors="replace") if paragraphs else ""  # A comment's paragraphs come first.
    if is_error(shown) and not shown.startswith("##"):  # Hashes mean only that the column is too narrow.
        text = shown
    elif re.search(rb"""value-type=["']error""", attributes):
        text = ANY_ERROR
    elif not paragraphs and not re.search(rb"""[:-]value=["'][^"']|string-value=""", attributes):
        text = UNCALCULATED
    else:
        return cell[0]
    repeat = b"".join(_REPEAT.findall(attributes))
    paragraph = b"<text:p>%b</text:p>" % text.encode()
    return b'<table:table-cell%b office:value-type="string">%b</table:table-cell>' % (repeat, paragraph)


def _extent(content: bytes) -> int:
    """Return how many cells the sheets span, out to the furthest ones that have a value."""
    total = rows = columns = row = column = 0
    for tag, attributes in _TAG.findall(content):
        repeated = _TIMES.search(attributes)
        times = int(repeated[1]) if repeated else 1
        if tag == b"table":
            total += rows * columns
            rows = columns = row = 0
        elif tag == b"table-row":
            row += times
            column = 0
        else:
            column += times
            if b"value" in attributes:
                rows, columns = row, max(columns, column)
    return total + rows * columns
