"""Showing a command's progress on stderr: a bar on a terminal, and now and then a plain line in a log.

A thread looks at the counts from time to time. So the work pays nothing for being watched, and a step that spends a
minute in one query is still seen to be alive.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any, NamedTuple, TextIO

from django.core.management.base import OutputWrapper
from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from common.progress import Step


class Pace(NamedTuple):
    """How many seconds a command may be silent before its progress shows, and how many pass between updates."""

    first: float
    then: float


ON_A_TERMINAL = Pace(first=1.5, then=0.2)
IN_A_LOG = Pace(first=10, then=30)


class Watcher:
    """Shows one of the steps under way, for as long as it is used as a context manager. There must always be one.

    It is the outermost whose total is known, or else the innermost.
    """

    def __init__(self, steps: list[Step], stream: TextIO) -> None:
        self._steps, self._stream = steps, stream
        self.on_a_terminal = stream.isatty() and not Console(file=stream).is_dumb_terminal
        self._pace = ON_A_TERMINAL if self.on_a_terminal else IN_A_LOG
        self._began = self._last_output = time.monotonic()
        self._bar: Live | None = None
        self._drawing = threading.Lock()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="progress", daemon=True)

    def __enter__(self) -> "Watcher":
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._over.set()
        self._thread.join()
        self._erase()

    @contextmanager
    def out_of_the_way(self) -> Iterator[None]:
        """Take the bar off the terminal while the block writes there. It comes back once all is quiet again."""
        with self._drawing:
            self._erase()
            yield
            self._last_output = time.monotonic()

    def _watch(self) -> None:
        wait = self._pace.first
        while not self._over.wait(wait):
            wait = self._pace.then
            # A file may have just been closed, or the log. Neither is a reason to stop the work.
            with self._drawing, suppress(OSError, ValueError):
                steps = list(self._steps)
                self._show(next((step for step in steps if step.total), steps[-1]))

    def _show(self, step: Step) -> None:
        now, share = time.monotonic(), step.share
        figures = f"{'' if share is None else f'{int(share * 100)}%, '}{timedelta(seconds=int(now - self._began))}"
        if not self.on_a_terminal:
            self._stream.write(f"{step} ({figures})\n")
            self._stream.flush()
        elif now - self._last_output >= self._pace.first:
            line = Table.grid(padding=(0, 2))
            bar = ProgressBar(total=None if share is None else 1, completed=share or 0, width=24)
            line.add_row(Text(str(step)), bar, Text(figures))
            self._draw(line)

    def _draw(self, line: Table) -> None:
        if not self._bar:
            console = Console(file=self._stream)
            self._bar = Live(
                console=console, transient=True, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
            )
            self._bar.start()
        self._bar.update(line, refresh=True)

    def _erase(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None


class BesideTheBar(OutputWrapper):
    """A command's stdout or stderr, where that is the terminal on which a watcher draws."""

    def __init__(self, stream: TextIO, watcher: Watcher) -> None:
        super().__init__(stream)
        self._watcher = watcher

    def write(self, *args: Any, **options: Any) -> None:
        with self._watcher.out_of_the_way():
            super().write(*args, **options)
