"""The one reader behind every import. It finds the header, parses each cell and gathers every problem."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, Any, NamedTuple

from common.bulk import chunks
from common.tables import sources
from common.tables.cells import Conventions, Parser
from common.tables.problems import BadFile, Findings, Problem
from common.tables.writer import unguard
from common.words import listed

_HEADER_WITHIN = 30
ROWS_PER_BATCH = 10_000
_MOST_TEXTS_KEPT = 60_000
_UNREAD = object()  # Stands for the value of a cell that could not be parsed.


@dataclass(frozen=True)
class Column:
    """A column that an import expects: its heading, and how its cells are parsed."""

    name: str
    parse: Parser
    required: bool = False
    default: object = None
    aliases: tuple[str, ...] = ()
    may_be_blank: bool = False
    """For a required column: the header must have it, and a cell may still be empty."""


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


class _Source(NamedTuple):
    """One way to get lines from a file: a sheet of a workbook, or text split at one delimiter."""

    name: str
    """The delimiter, or `sheet` and the sheet's name."""
    read_lines: Callable[[], sources.Lines]


class _Header(NamedTuple):
    """A line that may be the header."""

    source: _Source
    line: int
    cells: list[str]
    columns_named: int


class _ColumnReader(dict[str, object]):
    """A dict from a cell's text to its value, which parses a text the first time that it is looked up.

    Most columns repeat themselves, so this saves most of the parsing. A text that cannot be parsed gives `_UNREAD`, and
    `causes` says why.
    """

    def __init__(self, column: Column, conventions: Conventions) -> None:
        self.column = column
        self.parse = column.parse
        self.conventions = conventions
        self.causes: dict[str, str] = {}

    def __missing__(self, cell: str) -> object:
        try:
            if text := _clean(cell):
                value = self.parse(text, self.conventions)
            elif self.column.required and not self.column.may_be_blank:
                raise ValueError("A value is required.")
            else:
                value = self.column.default
        except ValueError as error:
            self.causes[cell] = str(error)
            value = _UNREAD
        if len(self) < _MOST_TEXTS_KEPT:
            self[cell] = value
        return value


class Table(Findings):
    """A CSV or XLSX file, read as rows of parsed values. Iterate over it, or over `batches()` for a long file.

    A bad cell does not stop the reading: it is added to `problems`. Call `raise_problems()` at the end.
    """

    def __init__(self, file: IO[bytes], columns: Sequence[Column], *, day_first: bool = False) -> None:
        self.columns = columns
        super().__init__()
        self._names = _names_by_heading(columns)
        header = self._find_header(file)
        self._lines = header.source.read_lines
        self._header = header.cells
        self.header_line = header.line
        self.positions = self._match_columns()
        decimal_mark = self._decimal_mark() if header.source.name == ";" else "."
        self._conventions = Conventions(day_first, decimal_mark)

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
            last_line, _ = rows[-1]
            if self.must_stop(last_line):
                return

    def last_lines(self, name: str) -> dict[object, int]:
        """Return the last line that has each of a column's values, so that a group of rows is known to be complete."""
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
        header_text = _clean("".join(self._header))
        try:
            for line, cells in self._lines():
                text = "".join(cells).strip()
                if not text.isascii():
                    text = _clean(text)
                if line <= self.header_line or not text:
                    continue
                # Comparing the first character spares nearly every row the cleaning of all its cells.
                if text[0] == header_text[0] and [_clean(cell) for cell in cells] == self._header:
                    continue
                if len(cells) < width:
                    cells = cells + [""] * (width - len(cells))
                yield line, cells
        except BadFile as error:
            problems += error.problems

    def _parse(self, rows: list[tuple[int, list[str]]], readers: list[_ColumnReader]) -> Batch:
        """Parse the rows a column at a time, and add a problem for each cell that cannot be read."""
        rows = self._without_wide_rows(rows)
        batch = Batch(lines=[line for line, _ in rows], values={}, unsound=set())
        cells_by_position = list(zip(*(cells for _, cells in rows), strict=False))
        if not rows:
            cells_by_position = [()] * len(self._header)
        for reader in readers:
            name = reader.column.name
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
            if len(cells) > width and any(map(_clean, cells[width:])):
                cause = f"This row has {len(cells)} cells for {width} columns. Quote a value that has a comma."
                self.problems.append(Problem(line, "", cause))
                too_wide.add(line)
        if not too_wide:
            return rows
        return [(line, cells) for line, cells in rows if line not in too_wide]

    def _find_header(self, file: IO[bytes]) -> _Header:
        """Return the line that names the most columns, trying every sheet or delimiter."""
        is_workbook = sources.is_workbook(file)
        candidates = self._possible_headers(_sheet_sources(file) if is_workbook else self._text_sources(file))
        best = max(candidates, key=lambda header: header.columns_named)
        rivals = {header.source.name for header in candidates if header.columns_named == best.columns_named}
        if is_workbook and len(rivals) > 1:
            raise BadFile([Problem(1, "", f"These columns are on {listed(sorted(rivals))}. Put the rows on one.")])
        return best

    def _text_sources(self, file: IO[bytes]) -> list[_Source]:
        """Return a source for each delimiter that the file might use."""
        encoding = sources.encoding_of(file)
        if encoding == "cp1252":
            self.warnings.append("The file is not UTF-8, so it was read as Windows-1252. Check any accents.")
        return [_Source(mark, partial(sources.csv_lines, file, encoding, mark)) for mark in sources.DELIMITERS]

    def _possible_headers(self, file_sources: list[_Source]) -> list[_Header]:
        """Return the lines near the top of each source that name any column. Raise BadFile if there are none."""
        headers = []
        first_error = None
        for source in file_sources:
            try:
                for line, cells in islice(source.read_lines(), _HEADER_WITHIN):
                    names = {self._names.get(_heading(cell)) for cell in cells} - {None}
                    if names:
                        cleaned = [_clean(cell) for cell in cells]
                        headers.append(_Header(source=source, line=line, cells=cleaned, columns_named=len(names)))
            except BadFile as error:  # It may be only the wrong delimiter.
                first_error = first_error or error
        if not headers:
            wanted = listed(column.name for column in self.columns if column.required)
            raise first_error or BadFile([Problem(1, "", f"No header row was found. It must name {wanted}.")])
        return headers

    def _match_columns(self) -> dict[str, int]:
        """Return each column's position in the header. Raise BadFile if one is missing, misspelt or there twice."""
        positions: dict[str, int] = {}
        extra, problems = [], []
        for position, cell in enumerate(self._header):
            name = self._names.get(_heading(cell))
            if name in positions:
                problems.append(Problem(self.header_line, name, "The header has this column twice."))
            elif name:
                positions[name] = position
            elif cell:
                extra.append(cell)
        unknown = f" It has {listed(extra)}, which could be renamed." if extra else ""
        for column in self.columns:
            if column.name in positions:
                continue
            # A misspelt optional column would otherwise give every row its default in silence.
            if close := [cell for cell in extra if _resembles(cell, column.name)]:
                problems.append(Problem(self.header_line, close[0], f"Did you mean {column.name}? Rename it."))
            elif column.required:
                problems.append(Problem(self.header_line, column.name, f"The header lacks this column.{unknown}"))
        if problems:
            raise BadFile(problems)
        if extra:
            self.warnings.append(f"These columns were ignored: {listed(extra)}.")
        return positions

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


def _sheet_sources(file: IO[bytes]) -> list[_Source]:
    return [_Source(f"sheet {name}", rows.__iter__) for name, rows in sources.sheets(file).items()]


def _names_by_heading(columns: Sequence[Column]) -> dict[str, str]:
    """Map each heading that a file may use, aliases included, to its column's name."""
    names = {}
    for column in columns:
        for spelling in (*column.aliases, column.name):
            names[_heading(spelling)] = column.name
    return names


def _heading(cell: str) -> str:
    """Return a heading without case, spaces or punctuation, so that `Cycle Day` matches `cycle_day`."""
    return re.sub(r"[\W_]+", "", cell.lower())


def _resembles(cell: str, name: str) -> bool:
    return difflib.SequenceMatcher(None, _heading(cell), _heading(name)).ratio() >= 0.8


def _clean(cell: str) -> str:
    """Return a cell without outer spaces, invisible characters or the apostrophe that an export may have added."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u200b", "").replace("\ufeff", "")
    cell = cell.strip()
    return unguard(cell) if "'" in cell else cell
