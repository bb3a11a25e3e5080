"""Exports that a spreadsheet opens without running anything."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

from common.money import tidy

Rows = Iterable[Sequence[object]]
Export = tuple[Sequence[str], Rows]
"""A header and its rows."""

ROWS_PER_SHEET = 1_000_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(header: Sequence[str], rows: Rows) -> Iterator[str]:
    """The file, a line at a time."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow([_cell(value) for value in row])
        yield buffer.getvalue().removesuffix("\r\n") + "\n"
        buffer.seek(0)
        buffer.truncate()


def _cell(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{tidy(value):f}"
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def unguard(cell: str) -> str:
    """Undo the apostrophe that an export puts before text that looks like a formula."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell


def write_xlsx(file: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    """Text, numbers and dates keep their types. Rows that do not fit one sheet go on to the next."""
    # Imported here, since it would slow the start of every command.
    from openpyxl import Workbook
    from openpyxl.cell.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        made = WriteOnlyCell(sheet, _for_xml(value) if isinstance(value, str) else value)
        if isinstance(value, str):
            made.data_type = "s"
        elif isinstance(value, Decimal):
            made.number_format = "#,##0.00####"
        return made

    def new_sheet() -> Any:
        made = book.create_sheet(f"Sheet {len(book.worksheets) + 1}")
        made.freeze_panes = "A2"
        titles = [WriteOnlyCell(made, name) for name in header]
        for number, title in enumerate(titles, 1):
            title.font, made.column_dimensions[get_column_letter(number)].width = (
                Font(bold=True),
                min(widths[number - 1] + 3, 60),
            )
        made.append(titles)
        return made

    rows = iter(rows)
    first = list(islice(rows, 200))
    widths = [max(len(str(value or "")) for value in column) for column in zip(header, *first, strict=True)]
    book = Workbook(write_only=True)
    sheet = new_sheet()
    for index, row in enumerate(chain(first, rows)):
        if index and not index % ROWS_PER_SHEET:
            sheet = new_sheet()
        sheet.append([cell(value) for value in row])
    book.save(file)


def _for_xml(text: str) -> str:
    """XML cannot hold some characters, and a spreadsheet would read `_x0041_` as `A`."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text))


def csv_file(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """Without the byte-order mark, Excel reads UTF-8 as Windows-1252."""
    return (line.encode() for line in chain(["\ufeff"], csv_text(header, rows)))
