"""Joins the rows of a switch's file into calls.

Asterisk writes a row for each pair of channels, so a conference or a transfer has several. They may be anywhere in the
file, which may be too long to hold in memory, so the rows are sorted in a temporary SQLite database.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from billing.usage._spans import Spans, union
from billing.usage.switches import Call

_NUMBERED_CHANNEL = re.compile(r"-[0-9a-f]{8}(;\d)?$")
_LONGEST_PAUSE = 300  # Seconds between two rows of a numbered channel. Its name comes again only after a restart.


class WholeCall(NamedTuple):
    """One call. Its numbers are those of its first answered row, as the switch wrote them."""

    line: int
    id: str
    caller: str
    called: str
    spans: Spans
    row_identities: list[str]
    """The `identity` of each of its rows, under which an earlier release would have stored that row."""


class _Row(NamedTuple):
    call_id: str
    channel: str
    """Given only if there is no `call_id`."""
    answered: int
    seconds: int
    ringing: int
    line: int
    identity: str
    caller: str
    called: str


def whole_calls(answered_rows: Iterable[Call]) -> Iterator[WholeCall]:
    """Yield the calls that the rows make up. The order of the rows makes no difference."""
    with closing(sqlite3.connect("")) as scratch:  # With no name, it is a file that is deleted as it is closed.
        scratch.execute(f"CREATE TABLE legs ({', '.join(_Row._fields)})")
        scratch.executemany("INSERT INTO legs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", _values(answered_rows))
        # Of two rows that were answered together, the one to a whole number comes before one to an extension.
        order = "call_id, channel, answered, length(called) DESC, called, caller, identity"
        in_order = map(_Row._make, scratch.execute(f"SELECT * FROM legs ORDER BY {order}"))
        for (call_id, _channel), rows in groupby(in_order, attrgetter("call_id", "channel")):
            if call_id:
                yield _joined(call_id, list(rows))
            else:
                for run in _unbroken_runs(rows):
                    yield _joined(run[0].identity, run)


def _values(rows: Iterable[Call]) -> Iterator[tuple[object, ...]]:
    """Yield a `_Row`'s values for each row, as a plain tuple, which is several times quicker to build."""
    for row in rows:
        assert row.answered_at
        answered = int(row.answered_at.timestamp())
        yield (
            row.call_id,
            row.channel,
            answered,
            row.seconds,
            row.ringing,
            row.line,
            row.identity,
            row.caller,
            row.called,
        )


def _unbroken_runs(rows: Iterable[_Row]) -> Iterator[list[_Row]]:
    """Split one channel's rows into calls, where the switch gives no id. A line's channel has one name for them all."""
    run: list[_Row] = []
    end = 0
    for row in rows:
        pause = _LONGEST_PAUSE if _NUMBERED_CHANNEL.search(row.channel) else 1
        if run and (row.answered - row.ringing > end + pause or row.caller != run[0].caller):
            yield run
            run, end = [], 0
        run.append(row)
        end = max(end, row.answered + row.seconds)
    yield run


def _joined(call_id: str, rows: list[_Row]) -> WholeCall:
    first = rows[0]
    if len(rows) == 1:
        spans, identities = [(first.answered, first.answered + first.seconds)], [first.identity]
    else:
        spans = union((row.answered, row.answered + row.seconds) for row in rows)
        identities = [row.identity for row in rows]
    return WholeCall(first.line, call_id, first.caller, first.called, spans, identities)
