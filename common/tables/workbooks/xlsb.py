"""Error cells in XLSB, whose sheets are a series of records: a type, a length and that many bytes."""

import struct
from collections.abc import Iterator

from common.tables.error_text import ANY_ERROR
from common.tables.workbooks.xls import ERROR_TEXTS

_ROW = 0
_TEXT = 6
_ERROR, _FORMULA_WITH_ERROR = 3, 11
_CELLS_WITH_VALUES = range(2, 12)
_MOST_COLUMNS = 16_384
_CELL_HEAD = 8  # Its column and its style.


def mend(parts: dict[str, bytes]) -> tuple[dict[str, bytes], int]:
    """Return the sheets with each error made text, and how many cells they span."""
    mended, extent = {}, 0
    for name, part in parts.items():
        if "worksheets/" in name and name.endswith(".bin") and "binaryIndex" not in name:
            mended[name], cells = _mend_sheet(part)
            extent += cells
        elif name.endswith(("workbook.bin", "styles.bin", "sharedStrings.bin")):
            for _ in _records(part):  # calamine would set aside whatever length a damaged record claims.
                pass
    return mended, extent


def _mend_sheet(sheet: bytes) -> tuple[bytes, int]:
    pieces = []
    copied_to = row = rows = columns = 0
    for kind, start, position, end in _records(sheet):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", sheet, position)
        elif kind in _CELLS_WITH_VALUES:
            (column,) = struct.unpack_from("<I", sheet, position)
            if column >= _MOST_COLUMNS:
                raise ValueError("a cell is beyond the last column")
            rows, columns = max(rows, row + 1), max(columns, column + 1)
        if kind in (_ERROR, _FORMULA_WITH_ERROR):
            text = ERROR_TEXTS.get(sheet[position + _CELL_HEAD], ANY_ERROR)
            record = sheet[position : position + _CELL_HEAD] + struct.pack("<I", len(text)) + text.encode("utf-16-le")
            pieces += [sheet[copied_to:start], bytes([_TEXT, len(record)]), record]
            copied_to = end
    return b"".join([*pieces, sheet[copied_to:]]), rows * columns


def _records(part: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Yield each record's type, and where it starts, where its body starts and where it ends."""
    end = 0
    while end < len(part):
        start = end
        kind, position = _number_at(part, start)
        length, position = _number_at(part, position)
        end = position + length
        if end > len(part):
            raise ValueError("a record is cut short")
        yield kind, start, position, end


def _number_at(part: bytes, position: int) -> tuple[int, int]:
    """Return a number that is written seven bits to a byte, and the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = part[position]
        position += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position
