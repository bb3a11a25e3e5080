"""Error cells in XLS, the format of Excel before 2007."""

import io
from typing import Any, NamedTuple

from common.tables.error_text import ANY_ERROR

ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class ErrorCell(NamedTuple):
    """An error, and where it is. Rows and columns are counted from 0."""

    sheet: str
    row: int
    column: int
    text: str


def find_errors(content: bytes) -> tuple[list[ErrorCell], int]:
    """Return a workbook's error cells, and how many cells its sheets span. Raise ValueError if it is damaged."""
    import xlrd.compdoc  # Few files need it, and every command would wait for it.

    try:
        _refuse_loops(xlrd.compdoc.CompDoc(content, logfile=io.StringIO()))
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:  # It meets damage with errors of every kind.
        raise ValueError(str(error) or "it is damaged") from error
    errors = []
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    text = ERROR_TEXTS.get(sheet.cell_value(row, column), ANY_ERROR)
                    errors.append(ErrorCell(sheet.name, row, column, text))
    return errors, sum(sheet.nrows * sheet.ncols for sheet in book.sheets())


def _refuse_loops(document: Any) -> None:
    """Raise ValueError if a small stream's chain of sectors runs in a circle, which xlrd would follow for ever."""
    seen = set()
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors run in a circle")
                seen.add(sector)
                sector = document.SSAT[sector]
