"""The top of a file, for a person who is matching its columns."""

from collections.abc import Sequence
from contextlib import suppress
from typing import IO, NamedTuple

from common.tables.columns import Column, clean
from common.tables.headers import Header, find_header
from common.tables.matching import Matching
from common.tables.problems import BadFile

ROWS_SHOWN = 5


class Glance(NamedTuple):
    """A file's header, or the line that is most like one, and the first rows below it, all as wide as the header."""

    header: Header
    rows: list[list[str]]


def glance(file: IO[bytes], columns: Sequence[Column], matching: Matching) -> Glance:
    """Return the top of a file whatever its columns are called. Raise BadFile if it is no table at all."""
    header = find_header(file, columns, matching, guess=True)
    width = len(header.cells)
    rows: list[list[str]] = []
    with suppress(BadFile):  # The import itself says what is wrong with a row.
        for line, cells in header.source.read_lines():
            cleaned = [clean(cell) for cell in cells[:width]]
            if line > header.line and any(cleaned):
                rows.append(cleaned + [""] * (width - len(cleaned)))
            if len(rows) == ROWS_SHOWN:
                break
    return Glance(header, rows)
