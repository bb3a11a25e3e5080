"""How long work says where it has got to. It only keeps counts: a command shows them, and elsewhere nobody looks."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from common import bulk, words

T = TypeVar("T")


@dataclass(eq=False)
class Step:
    """A piece of work. Its count is of things in all if `total` is known, and otherwise of rows."""

    what: str
    total: int | None = None
    done: int = 0
    share_read: Callable[[], float] | None = None
    """Gives how much of a file has been read, from 0 to 1."""

    def advance(self, amount: int) -> None:
        self.done += amount

    @property
    def share(self) -> float | None:
        """How much is done, from 0 to 1, if that is known."""
        if self.total:
            return min(self.done / self.total, 1)
        return self.share_read() if self.share_read else None

    def __str__(self) -> str:
        if self.total:
            return f"{self.what}: {self.done:,} of {self.total:,}"
        return f"{self.what}: {words.counted(self.done, 'row')}" if self.done else self.what


_steps: ContextVar[list[Step] | None] = ContextVar("steps", default=None)


@contextmanager
def watched() -> Iterator[list[Step]]:
    """Yield a list that holds the steps under way in the block, with the innermost last."""
    steps: list[Step] = []
    token = _steps.set(steps)
    try:
        yield steps
    finally:
        _steps.reset(token)


@contextmanager
def step(what: str, total: int | None = None) -> Iterator[Step]:
    """Mark the block as a step, such as "Billing accounts"."""
    new, steps = Step(what, total), _steps.get()
    if steps is None:
        steps = []
    steps.append(new)
    try:
        yield new
    finally:
        steps.remove(new)


def count_rows(rows: int) -> None:
    """Add to the rows of the step under way, if there is one and it counts rows."""
    if (steps := _steps.get()) and steps[-1].total is None:
        steps[-1].advance(rows)


def chunks(what: str, things: Collection[T], size: int) -> Iterator[list[T]]:
    """Yield lists of `size` things at a time, as a step that counts each list once it has been dealt with."""
    with step(what, len(things)) as work:
        for chunk in bulk.chunks(things, size):
            yield chunk
            work.advance(len(chunk))


def counted(rows: Iterable[T], work: Step) -> Iterator[T]:
    """Yield the rows, and keep count of them on a step."""
    for row in rows:
        work.done += 1
        yield row
