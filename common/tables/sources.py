"""From the bytes of a CSV or spreadsheet file to rows of text."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from typing import IO

from common.tables import workbooks
from common.tables.problems import BadFile, Problem

Lines = Iterator[tuple[int, list[str]]]

DELIMITERS = ",;\t|"
LARGEST_UNPACKED_MB = workbooks.LARGEST_UNPACKED_MB
MOST_CELLS = workbooks.MOST_CELLS
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_workbook(file: IO[bytes]) -> bool:
    file.seek(0)
    return file.read(4) in (workbooks.ZIP_MARK, workbooks.XLS_MARK)


def sheets(file: IO[bytes]) -> dict[str, list[tuple[int, list[str]]]]:
    """Return each sheet's rows by its name. A row is its line number and its cells as text."""
    return {
        name: [(line, [_as_text(cell) for cell in row]) for line, row in enumerate(grid, 1)]
        for name, grid in workbooks.grids(file).items()
    }


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        # Spreadsheets keep 15 significant digits, and hand over whole numbers as floats.
        number = Decimal(f"{cell:.15g}")
        # A longer number has lost its last digits, which this form gives away.
        return f"{number:E}" if abs(cell) >= 1e15 else f"{number:f}"
    if isinstance(cell, datetime) and cell.time() == time.min:
        return cell.date().isoformat()
    return str(cell)


def marked_encoding(file: IO[bytes]) -> str | None:
    """Return the encoding that a byte-order mark or a pattern of zero bytes gives away, if any.

    It leaves the file at its start.
    """
    file.seek(0)
    head = file.read(200)
    file.seek(0)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def encoding_of(file: IO[bytes]) -> str:
    """Return a text file's encoding: the one that it is marked with, or else UTF-8, or else Windows-1252.

    Statistical guessers misread short files, so none is used.
    """
    if marked := marked_encoding(file):
        return marked
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := file.read(1 << 20):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        _require_western(file)
        return "cp1252"
    return "utf-8"


def _require_western(file: IO[bytes]) -> None:
    """Raise BadFile if the file shows signs of not being Windows-1252, as which almost any bytes would decode."""
    file.seek(0)
    for line, data in enumerate(file, 1):
        if re.search(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\xff]{4}", data):
            cause = "The file mixes encodings, or uses one other than UTF-8 or Windows-1252. Save it as UTF-8 CSV."
            raise BadFile([Problem(line, "", cause)])


def csv_lines(file: IO[bytes], encoding: str, delimiter: str) -> Lines:
    """Yield the line on which each record starts, and its cells."""
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, newline="")
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise BadFile([Problem(line, "", f"This row cannot be read; look for a stray quote ({error}).")]) from error
    except UnicodeError as error:
        raise BadFile([Problem(line, "", "This is not readable text. Save the file as UTF-8 CSV or XLSX.")]) from error
    finally:
        if not file.closed:
            text.detach()
