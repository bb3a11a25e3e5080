"""Writing CSV and XLSX exports. Text that looks like a formula stays text when a spreadsheet opens them."""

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
    """Yield a CSV file's text, a line at a time."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow([_cell(value) for value in row])
        yield buffer.getvalue().removesuffix("\r\n") + "\n"
        buffer.seek(0)
        buffer.truncate()


def _cell(value: object) -> object:
    """Return a value as it goes in a CSV file. Text that looks like a formula gets an apostrophe before it."""
    if isinstance(value, Decimal):
        return f"{tidy(value):f}"
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def unguard(cell: str) -> str:
    """Undo the apostrophe that an export puts before text that looks like a formula."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell


def write_xlsx(file: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    """Write a workbook in which text, numbers and dates keep their types.

    Rows that do not fit one sheet go on to the next.
    """
    # Imported here, since it would slow the start of every command.
    from openpyxl import Workbook
    from openpyxl.cell.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def new_cell(sheet: Any, value: Any) -> Any:
        cell = WriteOnlyCell(sheet, _for_xml(value) if isinstance(value, str) else value)
        if isinstance(value, str):
            cell.data_type = "s"  # Or text that starts with = would become a formula.
        elif isinstance(value, Decimal):
            cell.number_format = "#,##0.00####"
        return cell

    def new_sheet(book: Workbook, widths: list[int]) -> Any:
        sheet = book.create_sheet(f"Sheet {len(book.worksheets) + 1}")
        sheet.freeze_panes = "A2"
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        titles = [WriteOnlyCell(sheet, name) for name in header]
        for title in titles:
            title.font = Font(bold=True)
        sheet.append(titles)
        return sheet

    rows = iter(rows)
    first_rows = list(islice(rows, 200))
    widths = [_column_width(values) for values in zip(header, *first_rows, strict=True)]
    book = Workbook(write_only=True)
    sheet = new_sheet(book, widths)
    for index, row in enumerate(chain(first_rows, rows)):
        if index > 0 and index % ROWS_PER_SHEET == 0:
            sheet = new_sheet(book, widths)
        sheet.append([new_cell(sheet, value) for value in row])
    book.save(file)


def _column_width(values: Iterable[object]) -> int:
    longest = max(len(str(value or "")) for value in values)
    return min(longest + 3, 60)


def _for_xml(text: str) -> str:
    """Blank out the characters that XML cannot hold, and escape `_x0041_`, which a spreadsheet would read as `A`."""
    text = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)


def csv_file(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """Return a CSV file's bytes, a line at a time.

    They start with a byte-order mark, without which Excel reads UTF-8 as Windows-1252.
    """
    return (line.encode() for line in chain(["\ufeff"], csv_text(header, rows)))
