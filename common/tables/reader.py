"""The one reader behind every import. It finds the header, parses each cell and gathers every problem."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, Any

from common.bulk import chunks
from common.tables import sources
from common.tables.cells import Conventions, Parser
from common.tables.problems import BadFile, Findings, Problem
from common.tables.writer import unguard
from common.words import listed

_HEADER_WITHIN = 30
ROWS_PER_BATCH = 10_000
_MOST_TEXTS_KEPT = 60_000
_UNREAD = object()


@dataclass(frozen=True)
class Column:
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
    lines: list[int]
    values: dict[str, list[Any]]
    unsound: set[int]

    def sound_rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Each row's line, and then its values in these columns."""
        rows = zip(self.lines, *(self.values[name] for name in names), strict=True)
        return (row for row in rows if row[0] not in self.unsound) if self.unsound else rows


class _ColumnReader(dict[str, object]):
    """From a cell to its value. Most columns repeat themselves, so each text is parsed once."""

    def __init__(self, column: Column, conventions: Conventions) -> None:
        self.column, self.parse, self.conventions = column, column.parse, conventions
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
            self.causes[cell], value = str(error), _UNREAD
        if len(self) < _MOST_TEXTS_KEPT:
            self[cell] = value
        return value


class Table(Findings):
    def __init__(self, file: IO[bytes], columns: Sequence[Column], *, day_first: bool = False) -> None:
        self.columns = columns
        super().__init__()
        self._names = {_heading(name): column.name for column in columns for name in (*column.aliases, column.name)}
        self._lines, delimiter, self.header_line, self._header = self._find_header(file)
        self.positions = self._match_columns()
        self._conventions = Conventions(day_first, self._decimal_mark() if delimiter == ";" else ".")

    def complain(self, row: Row, column: str, cause: str) -> None:
        self.problems.append(Problem(row.line, column, cause))

    def warn(self, row: Row, column: str, cause: str) -> None:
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
        """The rows a column at a time, which is several times quicker for a long file."""
        readers = [_ColumnReader(column, self._conventions) for column in self.columns]
        for rows in chunks(self._rows(self.problems), ROWS_PER_BATCH):
            yield self._parse(rows, readers)
            if self.must_stop(rows[-1][0]):
                return

    def last_lines(self, name: str) -> dict[object, int]:
        """The last line that has each of a column's values, so that a group of rows is known to be complete."""
        reader = _ColumnReader(next(each for each in self.columns if each.name == name), self._conventions)
        position = self.positions[name]
        found = {reader[cells[position]]: line for line, cells in self._rows([])}
        found.pop(_UNREAD, None)
        return found

    def _rows(self, problems: list[Problem]) -> sources.Lines:
        """Those below the header that are neither blank nor the header again, each at least as wide as it."""
        width, header = len(self._header), _clean("".join(self._header))
        try:
            for line, cells in self._lines():
                text = "".join(cells).strip()
                text = text if text.isascii() else _clean(text)
                if line <= self.header_line or not text:
                    continue
                if text[0] != header[0] or [_clean(cell) for cell in cells] != self._header:
                    yield line, cells if len(cells) >= width else cells + [""] * (width - len(cells))
        except BadFile as error:
            problems += error.problems

    def _parse(self, rows: list[tuple[int, list[str]]], readers: list[_ColumnReader]) -> Batch:
        width = len(self._header)
        too_wide = {line: len(cells) for line, cells in rows if len(cells) > width and any(map(_clean, cells[width:]))}
        for line, count in too_wide.items():
            cause = f"This row has {count} cells for {width} columns. Quote a value that has a comma."
            self.problems.append(Problem(line, "", cause))
        rows = [row for row in rows if row[0] not in too_wide] if too_wide else rows
        batch = Batch([line for line, _ in rows], {}, set())
        grid = list(zip(*(cells for _, cells in rows), strict=False)) or [()] * width
        for reader in readers:
            name = reader.column.name
            cells = grid[self.positions[name]] if name in self.positions else ("",) * len(rows)
            batch.values[name] = list(map(reader.__getitem__, cells))
            for line, cell in zip(batch.lines, cells, strict=True) if reader.causes else ():
                if cell in reader.causes:
                    self.problems.append(Problem(line, name, reader.causes[cell]))
                    batch.unsound.add(line)
        return batch

    def _find_header(self, file: IO[bytes]) -> tuple[Callable[[], sources.Lines], str, int, list[str]]:
        """The sheet or delimiter, and the line, that name the most columns."""
        readings: list[tuple[str, Callable[[], sources.Lines]]]
        if workbook := sources.is_workbook(file):
            readings = [(f"sheet {name}", rows.__iter__) for name, rows in sources.sheets(file).items()]
        else:
            encoding = sources.encoding_of(file)
            if encoding == "cp1252":
                self.warnings.append("The file is not UTF-8, so it was read as Windows-1252. Check any accents.")
            readings = [(mark, partial(sources.csv_lines, file, encoding, mark)) for mark in sources.DELIMITERS]
        headers, unreadable = [], None
        for name, lines in readings:
            try:
                for line, cells in islice(lines(), _HEADER_WITHIN):
                    if score := len({self._names.get(_heading(cell)) for cell in cells} - {None}):
                        headers.append((score, (lines, name, line, [_clean(cell) for cell in cells])))
            except BadFile as error:
                unreadable = unreadable or error
        if not headers:
            wanted = listed(column.name for column in self.columns if column.required)
            raise unreadable or BadFile([Problem(1, "", f"No header row was found. It must name {wanted}.")])
        best, header = max(headers, key=lambda found: found[0])
        rivals = {name for score, (_, name, _, _) in headers if score == best}
        if workbook and len(rivals) > 1:
            raise BadFile([Problem(1, "", f"These columns are on {listed(sorted(rivals))}. Put the rows on one.")])
        return header

    def _match_columns(self) -> dict[str, int]:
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
        """A semicolon file may use either mark, so go by its first numbers that can be read only one way."""
        telling = re.compile(r"[-($ ]*(?:[\d.,]*\d([.,])(?:\d\d?|\d{4,})|0([.,])\d+)[)% ]*")
        marks = set()
        try:
            for _, cells in islice(self._lines(), 5000):
                marks |= {found[1] or found[2] for cell in cells if (found := telling.fullmatch(cell))}
        except BadFile:
            return None  # Reading the rows reports it, along with the problems before it.
        return marks.pop() if len(marks) == 1 else None


def _heading(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.lower())


def _resembles(cell: str, name: str) -> bool:
    return difflib.SequenceMatcher(None, _heading(cell), _heading(name)).ratio() >= 0.8


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u200b", "").replace("\ufeff", "")
    cell = cell.strip()
    return unguard(cell) if "'" in cell else cell
