"""The one reader behind every import. It finds the header, parses each cell and gathers every problem."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, Any

from common.tables import sources
from common.tables.cells import Conventions, Parser
from common.tables.problems import BadFile, Findings, Problem
from common.tables.writer import unguard
from common.words import listed

_HEADER_WITHIN = 30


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
        try:
            for line, cells in self._lines():
                cells = [_clean(cell) for cell in cells]
                if line > self.header_line and any(cells) and cells != self._header:
                    yield self._parse(line, cells)
        except BadFile as error:
            self.problems += error.problems

    def _parse(self, line: int, cells: list[str]) -> Row:
        if any(cells[len(self._header) :]):
            cause = f"This row has {len(cells)} cells for {len(self._header)} columns. Quote a value that has a comma."
            self.problems.append(Problem(line, "", cause))
            return Row(line, {}, sound=False)
        values = {}
        for column in self.columns:
            position = self.positions.get(column.name, len(cells))
            try:
                if position < len(cells) and cells[position]:
                    values[column.name] = column.parse(cells[position], self._conventions)
                elif column.required and not column.may_be_blank:
                    raise ValueError("A value is required.")
                else:
                    values[column.name] = column.default
            except ValueError as error:
                self.problems.append(Problem(line, column.name, str(error)))
        return Row(line, values, sound=len(values) == len(self.columns))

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
        for column in self.columns:
            if column.name in positions:
                continue
            # A misspelt optional column would otherwise give every row its default in silence.
            if close := [cell for cell in extra if _resembles(cell, column.name)]:
                problems.append(Problem(self.header_line, close[0], f"Did you mean {column.name}? Rename it."))
            elif column.required:
                problems.append(Problem(self.header_line, column.name, "The header lacks this column."))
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
    return unguard(cell.strip())
