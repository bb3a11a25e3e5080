from dataclasses import dataclass

from common.errors import Refused
from common.words import counted


@dataclass(frozen=True, order=True)
class Problem:
    line: int
    column: str
    cause: str

    def __str__(self) -> str:
        return f"line {self.line}{f', column {self.column}' if self.column else ''}: {self.cause}"


MOST_PROBLEMS = 10_000
MOST_ROWS = 50_000_000


class BadFile(Refused):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = sorted(set(problems))
        heading = f"Nothing was stored. The file has {counted(len(self.problems), 'problem')}:"
        super().__init__("\n  ".join([heading, *map(str, self.problems)]))


class Findings:
    """What has been noticed in a file so far."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[str] = []

    def must_stop(self, line: int) -> bool:
        """Whether a limit has been reached, which is then a problem too."""
        if reached := len(self.problems) >= MOST_PROBLEMS or line > MOST_ROWS:
            limits = f"{MOST_ROWS:,} rows, and is read only until it has {MOST_PROBLEMS:,} problems"
            self.problems.append(Problem(line, "", f"Reading stopped here. A file can have {limits}."))
        return reached

    def raise_problems(self) -> None:
        if self.problems:
            raise BadFile(self.problems)
