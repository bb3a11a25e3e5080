"""How to read another system's file: which of its columns is which of ours."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from common.errors import Refused
from common.tables.cells import Conventions
from common.tables.columns import Column
from common.words import listed


class BadMatching(Refused):
    """A matching does not suit the import that it was given to."""


@dataclass(frozen=True)
class Matching:
    """What a person has said about a file's columns. A column that it does not mention is found by its names."""

    columns: Mapping[str, str | int] = field(default_factory=dict)
    """For a column of ours: the file's heading, or its position counted from 1, or "" to read it from nowhere."""
    fixed: Mapping[str, str] = field(default_factory=dict)
    """For a column of ours: the text that every row has in it."""
    day_first: bool = False
    has_header: bool = True

    def __str__(self) -> str:
        parts = []
        for name, theirs in sorted(self.columns.items()):  # Equal matchings read the same, whatever their order.
            parts.append(f"{name} from {show_place(theirs) or 'no column'}")
        parts += [f"{name} always {text!r}" for name, text in sorted(self.fixed.items())]
        if self.day_first:
            parts.append("dates day first")
        if not self.has_header:
            parts.append("no header")
        return "; ".join(parts)

    def __bool__(self) -> bool:
        return self != Matching()

    def mentions(self, name: str) -> bool:
        return name in self.columns or name in self.fixed

    def overridden_by(self, other: "Matching") -> "Matching":
        """Return this matching, with whatever the other one says in place of what this one says."""
        columns = {name: theirs for name, theirs in self.columns.items() if not other.mentions(name)}
        fixed = {name: text for name, text in self.fixed.items() if not other.mentions(name)}
        return Matching(
            columns={**columns, **other.columns},
            fixed={**fixed, **other.fixed},
            day_first=self.day_first or other.day_first,
            has_header=self.has_header and other.has_header,
        )

    def check(self, columns: Sequence[Column]) -> None:
        """Raise BadMatching unless this could suit some file for an import with these columns."""
        names = [column.name for column in columns]
        for name in (*self.columns, *self.fixed):
            if name not in names:
                raise BadMatching(f"This import has no column {name!r}. It has {listed(names)}.")
        for name, theirs in self.columns.items():
            if name in self.fixed:
                raise BadMatching(f"{name} has both a column and a fixed value. Give it one or the other.")
            if isinstance(theirs, int) and theirs < 1:
                raise BadMatching(f"{name} cannot be at position {theirs}: the first column is 1.")
            if theirs and isinstance(theirs, str) and not self.has_header:
                raise BadMatching(f"With no header, {name} needs a position such as #3, and not {theirs!r}.")
        self.fixed_values(columns)

    def fixed_values(self, columns: Sequence[Column]) -> dict[str, object]:
        """Return the fixed values, parsed as their columns' cells are, or raise BadMatching."""
        values = {}
        for column in columns:
            if column.name not in self.fixed:
                continue
            try:
                values[column.name] = column.read(self.fixed[column.name], Conventions(self.day_first))
            except ValueError as error:
                raise BadMatching(f"The fixed value for {column.name} cannot be used. {error}") from error
        return values


def show_place(theirs: str | int) -> str:
    """Return a file's column as a person writes it: its heading, or its position as `#3`."""
    return f"#{theirs}" if isinstance(theirs, int) else theirs


def read_place(text: str, has_header: bool = True) -> str | int:
    """Undo `show_place`. In a file with no header, a bare number is a position too."""
    position = re.fullmatch(r"#([0-9]{1,5})" if has_header else r"#?([0-9]{1,5})", text)
    return int(position[1]) if position else text


def read_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """Read texts such as `account=Cust No` into a dict by our column's name, or raise BadMatching."""
    found: dict[str, str] = {}
    for pair in pairs:
        ours, equals, theirs = pair.partition("=")
        name = re.sub(r"[\s-]+", "_", ours.strip().lower())
        if not name or not equals:
            raise BadMatching(f"{pair!r} needs our column's name and then an equals sign.")
        if found.setdefault(name, theirs.strip()) != theirs.strip():
            raise BadMatching(f"{name} is given twice.")
    return found
