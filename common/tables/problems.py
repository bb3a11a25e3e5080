"""What is wrong with an imported file, gathered so that it can all be reported at once."""

from dataclasses import dataclass

from common.errors import Refused
from common.words import counted


@dataclass(frozen=True, order=True)
class Problem:
    """One fault in a file. `column` is blank if it concerns a whole line."""

    line: int
    column: str
    cause: str

    def __str__(self) -> str:
        if self.column:
            return f"line {self.line}, column {self.column}: {self.cause}"
        return f"line {self.line}: {self.cause}"


MOST_PROBLEMS = 10_000
MOST_ROWS = 50_000_000


class BadFile(Refused):
    """A file was refused. The message lists its problems in the order of their lines."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = sorted(set(problems))
        heading = f"Nothing was stored. The file has {counted(len(self.problems), 'problem')}:"
        super().__init__("\n  ".join([heading, *map(str, self.problems)]))


class UnmatchedColumns(BadFile):
    """A file was refused for its header, which a matching may put right."""


class Findings:
    """The problems and warnings found in a file so far. A problem stops the import, and a warning does not."""

    import_id: int | None = None
    """The id of the `ImportRecord` that the file's rows are stored under. A dry run has none."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[str] = []

    def must_stop(self, line: int) -> bool:
        """Return whether the file has too many rows or problems to read on. If so, add a problem that says so."""
        reached = len(self.problems) >= MOST_PROBLEMS or line > MOST_ROWS
        if reached:
            limits = f"{MOST_ROWS:,} rows, and is read only until it has {MOST_PROBLEMS:,} problems"
            self.problems.append(Problem(line, "", f"Reading stopped here. A file can have {limits}."))
        return reached

    def raise_problems(self) -> None:
        """Raise BadFile if any problem has been found."""
        if self.problems:
            raise BadFile(self.problems)
