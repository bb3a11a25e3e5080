"""Joins the rows of a switch's file into calls.

Asterisk writes a row for each pair of channels, so a conference or a transfer has several. They may be anywhere in the
file, which may be too long to hold in memory, so the rows are sorted in a temporary SQLite database.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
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
        in_order = scratch.execute("SELECT * FROM legs ORDER BY call_id, channel")
        for (call_id, _channel), group in groupby(in_order, itemgetter(0, 1)):
            values = list(group)
            if call_id and len(values) == 1:  # Most calls have one row, and need none of the work below.
                _, _, answered, seconds, _, line, identity, caller, called = values[0]
                yield WholeCall(line, call_id, caller, called, [(answered, answered + seconds)], [identity])
                continue
            rows = sorted(map(_Row._make, values), key=_first_answered)
            for run in [rows] if call_id else _unbroken_runs(rows):
                yield _joined(call_id or run[0].identity, run)


def _first_answered(row: _Row) -> tuple[int, int, str, str, str]:
    """Order rows by time. Of two answered together, one to a whole number comes before one to an extension."""
    return row.answered, -len(row.called), row.called, row.caller, row.identity


def _values(rows: Iterable[Call]) -> Iterator[tuple[object, ...]]:
    """Yield a `_Row`'s values for each row, as a plain tuple, which is several times quicker to build."""
    for line, identity, caller, called, answered_at, seconds, call_id, channel, ringing, _omitted in rows:
        assert answered_at
        yield call_id, channel, int(answered_at.timestamp()), seconds, ringing, line, identity, caller, called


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
    spans = union((row.answered, row.answered + row.seconds) for row in rows)
    return WholeCall(first.line, call_id, first.caller, first.called, spans, [row.identity for row in rows])
