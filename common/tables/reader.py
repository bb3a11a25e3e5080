"""The one reader behind every import. It finds the header, parses each cell and gathers every problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import IO, Any

from common import progress
from common.bulk import chunks
from common.tables import sources
from common.tables.cells import Conventions
from common.tables.columns import Column, clean
from common.tables.error_text import is_error
from common.tables.headers import find_header
from common.tables.matching import Matching
from common.tables.placing import Placing
from common.tables.problems import BadFile, Findings, Problem

__all__ = ["ROWS_PER_BATCH", "Batch", "Column", "Row", "Table"]

ROWS_PER_BATCH = 10_000
_MOST_TEXTS_KEPT = 60_000
_UNREAD = object()  # Stands for the value of a cell that could not be parsed.


@dataclass(frozen=True, slots=True)
class Row:
    """A row's values by column. One that is not `sound` lacks those of its cells that could not be read."""

    line: int
    values: dict[str, Any]
    sound: bool

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass(frozen=True)
class Batch:
    """Many rows, held as a list of values for each column.

    `unsound` has the lines with a cell that could not be read.
    """

    lines: list[int]
    values: dict[str, list[Any]]
    unsound: set[int]

    def sound_rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Return a tuple for each sound row: its line, and then its values in these columns."""
        rows = zip(self.lines, *(self.values[name] for name in names), strict=True)
        if not self.unsound:
            return rows
        return (row for line, row in zip(self.lines, rows, strict=True) if line not in self.unsound)


class _ColumnReader(dict[str, object]):
    """A dict from a cell's text to its value, which parses a text the first time that it is looked up.

    Most columns repeat themselves, so this saves most of the parsing. A text that cannot be parsed gives `_UNREAD`, and
    `causes` says why.
    """

    def __init__(self, column: Column, conventions: Conventions) -> None:
        self.column = column
        self.conventions = conventions
        self.causes: dict[str, str] = {}

    def __missing__(self, cell: str) -> object:
        try:
            value = self.column.read(cell, self.conventions)
        except ValueError as error:
            self.causes[cell] = str(error)
            value = _UNREAD
        if len(self) < _MOST_TEXTS_KEPT:
            self[cell] = value
        return value


class Table(Findings):
    """A CSV or XLSX file, read as rows of parsed values. Iterate over it, or over `batches()` for a long file.

    A bad cell does not stop the reading: it is added to `problems`. Call `raise_problems()` at the end.

    `positions` has the place in a row of each column that the file has, and `fixed` the value of each that the matching
    fixes.
    """

    def __init__(
        self, file: IO[bytes], columns: Sequence[Column], *, day_first: bool = False, matching: Matching | None = None
    ) -> None:
        super().__init__()
        matching = (matching or Matching()).overridden_by(Matching(day_first=day_first))
        matching.check(columns)
        header = find_header(file, columns, matching)
        placing = Placing(header, columns, matching)
        placing.raise_problems()
        self.warnings += [*header.source.notes, *placing.notes()]
        self.columns = placing.columns
        self.positions = placing.positions
        self.fixed = matching.fixed_values(columns)
        self.header_line = header.line
        self._header = header.cells
        self._lines = header.source.read_lines
        self._their_names = placing.their_names
        self.guessed = placing.their_names.keys() - matching.columns.keys()  # Found only by another system's name.
        decimal_mark = self._decimal_mark() if header.source.name == ";" else "."
        self._conventions = Conventions(matching.day_first, decimal_mark)

    def has(self, name: str) -> bool:
        """Return whether a column's values come from the file or the matching, and are not just its default."""
        return name in self.positions or name in self.fixed

    def raise_problems(self) -> None:
        """Raise BadFile if any problem has been found. It names a column as the file does too, if that differs."""
        if self.problems:
            labels = {name: f"{name} ({theirs})" for name, theirs in self._their_names.items()}
            raise BadFile([replace(found, column=labels.get(found.column, found.column)) for found in self.problems])

    def complain(self, row: Row, column: str, cause: str) -> None:
        """Add a problem with a row, which will stop the import."""
        self.problems.append(Problem(row.line, column, cause))

    def warn(self, row: Row, column: str, cause: str) -> None:
        """Add a warning about a row, which will not stop the import."""
        self.warnings.append(str(Problem(row.line, column, cause)))

    def __iter__(self) -> Iterator[Row]:
        for batch in self.batches():
            for line, cells in zip(batch.lines, zip(*batch.values.values(), strict=True), strict=True):
                values = dict(zip(batch.values, cells, strict=True))
                if line in batch.unsound:
                    yield Row(line, {name: value for name, value in values.items() if value is not _UNREAD}, False)
                else:
                    yield Row(line, values, True)

    def batches(self) -> Iterator[Batch]:
        """Yield the rows in batches, parsed a column at a time, which is several times quicker for a long file."""
        readers = [_ColumnReader(column, self._conventions) for column in self.columns]
        for rows in chunks(self._rows(self.problems), ROWS_PER_BATCH):
            yield self._parse(rows, readers)
            progress.count_rows(len(rows))
            last_line, _ = rows[-1]
            if self.must_stop(last_line):
                return

    def last_lines(self, name: str) -> dict[object, int]:
        """Return the last line that has each of a column's values, so that a group of rows is known to be complete."""
        if name not in self.positions:
            return {self.fixed.get(name): max((line for line, _ in self._rows([])), default=0)}
        column = next(column for column in self.columns if column.name == name)
        reader = _ColumnReader(column, self._conventions)
        position = self.positions[name]
        found = {reader[cells[position]]: line for line, cells in self._rows([])}
        found.pop(_UNREAD, None)
        return found

    def _rows(self, problems: list[Problem]) -> sources.Lines:
        """Yield the rows below the header, padded to its width. Skip blank ones, and repeats of the header.

        If the file cannot be read to its end, the reason is added to `problems`.
        """
        width = len(self._header)
        header_text = clean("".join(self._header))
        try:
            for line, cells in self._lines():
                text = "".join(cells).strip()
                if not text.isascii():
                    text = clean(text)
                if line <= self.header_line or not text:
                    continue
                # Comparing the first character spares nearly every row the cleaning of all its cells.
                if text[0] == header_text[:1] and [clean(cell) for cell in cells] == self._header:
                    continue
                if text[0] == "#" and self._has_only_unread_errors(cells):
                    continue
                if len(cells) < width:
                    cells = cells + [""] * (width - len(cells))
                yield line, cells
        except BadFile as error:
            problems += error.problems

    def _has_only_unread_errors(self, cells: list[str]) -> bool:
        """Return whether a row is blank but for errors in ignored columns, as when formulas run on below the data."""
        read = self.positions.values()
        return all(is_error(cell) and position not in read for position, cell in enumerate(cells) if cell)

    def _parse(self, rows: list[tuple[int, list[str]]], readers: list[_ColumnReader]) -> Batch:
        """Parse the rows a column at a time, and add a problem for each cell that cannot be read."""
        rows = self._without_wide_rows(rows)
        batch = Batch(lines=[line for line, _ in rows], values={}, unsound=set())
        cells_by_position = list(zip(*(cells for _, cells in rows), strict=False))
        if not rows:
            cells_by_position = [()] * len(self._header)
        for reader in readers:
            name = reader.column.name
            if name in self.fixed:
                batch.values[name] = [self.fixed[name]] * len(rows)
                continue
            cells = cells_by_position[self.positions[name]] if name in self.positions else ("",) * len(rows)
            batch.values[name] = list(map(reader.__getitem__, cells))  # `map` keeps this per-cell loop in C.
            if not reader.causes:
                continue
            for line, cell in zip(batch.lines, cells, strict=True):
                if cell in reader.causes:
                    self.problems.append(Problem(line, name, reader.causes[cell]))
                    batch.unsound.add(line)
        return batch

    def _without_wide_rows(self, rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
        """Leave out the rows that have a value beyond the header's last column, and add a problem for each."""
        width = len(self._header)
        too_wide = set()
        for line, cells in rows:
            if len(cells) > width and any(map(clean, cells[width:])):
                cause = f"This row has {len(cells)} cells for {width} columns. Quote a value that has a comma."
                self.problems.append(Problem(line, "", cause))
                too_wide.add(line)
        if not too_wide:
            return rows
        return [(line, cells) for line, cells in rows if line not in too_wide]

    def _decimal_mark(self) -> str | None:
        """Return the decimal mark that the file uses, or None if it shows neither or both.

        A semicolon file may use either, so go by its first numbers that can be read only one way.
        """
        unambiguous = re.compile(r"[-($ ]*(?:[\d.,]*\d([.,])(?:\d\d?|\d{4,})|0([.,])\d+)[)% ]*")
        marks = set()
        try:
            for _, cells in islice(self._lines(), 5000):
                for cell in cells:
                    if found := unambiguous.fullmatch(cell):
                        marks.add(found[1] or found[2])
        except BadFile:
            return None  # Reading the rows reports it, along with the problems before it.
        return marks.pop() if len(marks) == 1 else None
