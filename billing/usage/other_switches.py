"""Reads any other switch's call records, as a table whose columns are found by their names or by a matching."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import IO
from zoneinfo import ZoneInfo

from billing.models import UsageSource
from billing.usage.switches import Call, telephone_number
from common import limits
from common.tables import cells
from common.tables.columns import heading
from common.tables.matching import Matching
from common.tables.problems import Problem
from common.tables.reader import Column, Table

SECONDS_NAMES = ("billsec", "billable_seconds", "billed_seconds", "bill_seconds", "talk_time", "talk_seconds", "secs")
VAGUE_SECONDS_NAMES = ("duration", "duration_seconds", "call_duration", "length")
"""These often count the ringing too."""
CALLED_NAMES = ("dst", "called_number", "destination_number", "dialed_number", "to_number", "callee", "dnis")

_WHOLE_SECONDS = cells.whole(0, limits.MOST_SECONDS)
_ANSWERED = {"answered", "answer", "completed", "complete", "connected", "ok", "200", "200ok", "true", "yes", "y", "1"}
_UNANSWERED = {"noanswer", "notanswered", "unanswered", "missed", "abandoned", "busy", "failed", "congestion"}
_UNANSWERED |= {"cancel", "canceled", "cancelled", "rejected", "unknown", "false", "no", "n", "0"}


def length(cell: str, conventions: cells.Conventions) -> object:
    """Read a length of time, as whole seconds or as `0:01:30`."""
    if ":" not in cell:
        return _WHOLE_SECONDS(cell, conventions)
    clock = re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", cell, re.ASCII)
    if not clock:  # 1:30 could be 90 seconds or 90 minutes.
        raise ValueError(f"{cell!r} is not a length in seconds, or in hours, minutes and seconds such as 0:01:30.")
    hours, minutes, seconds = map(int, clock.groups())
    return hours * 3600 + minutes * 60 + seconds


def _number(cell: str, _: cells.Conventions) -> str:
    address = re.search(r"(?:sips?|tel):([^@;>]+)", cell)
    return telephone_number(address[1] if address else cell)


def _was_answered(cell: str, _: cells.Conventions) -> bool:
    word = heading(cell)
    if word in _ANSWERED:
        return True
    if word in _UNANSWERED or re.fullmatch(r"[3-6]\d\d[a-z]*", word):  # SIP's failures, such as 486 Busy Here.
        return False
    raise ValueError(f"{cell!r} does not say whether the call was answered, as answered, busy or 200 would.")


CALL_COLUMNS = [
    Column(
        "caller",
        _number,
        required=True,
        may_be_blank=True,
        default="",
        other_names=("src", "calling_number", "caller_number", "caller_id_number", "from_number", "ani"),
        last_resorts=("from", "source", "caller_id", "calling"),
    ),
    Column(
        "called",
        _number,
        required=True,
        may_be_blank=True,
        default="",
        other_names=CALLED_NAMES,
        last_resorts=("to", "destination"),
    ),
    Column(
        "answered_at",
        cells.moment,
        required=True,
        may_be_blank=True,
        other_names=("answer_time", "answer_stamp", "connect_time", "connected_at", "time_answered"),
        last_resorts=("started_at", "start", "start_time", "start_stamp", "calldate", "call_time", "timestamp"),
    ),
    Column(
        "seconds", length, required=True, may_be_blank=True, other_names=SECONDS_NAMES, last_resorts=VAGUE_SECONDS_NAMES
    ),
    Column(
        "id", cells.text(200), default="", other_names=("uniqueid", "uuid", "call_id", "call_uuid", "cdr_id", "sid")
    ),
    Column("status", _was_answered, other_names=("disposition", "call_status", "answered"), last_resorts=("result",)),
]


class CallTable(Table):
    """The file of a switch whose layout is not built in."""

    unfinished = False

    def __init__(self, file: IO[bytes], source: UsageSource, day_first: bool, matching: Matching | None) -> None:
        saved = source.matching.matching if source.matching else Matching()
        super().__init__(file, CALL_COLUMNS, day_first=day_first, matching=saved.overridden_by(matching or Matching()))
        self.source = source
        if not self.has("id"):
            self.warnings.append("The file has no ids, so rows with the same numbers and time are taken for one call.")

    def calls(self) -> Iterator[Call]:
        """Yield the rows. One with no status counts as answered if it has a time and some seconds."""
        zone = ZoneInfo(self.source.time_zone)
        for batch in self.batches():
            rows = batch.sound_rows("id", "caller", "called", "answered_at", "seconds", "status")
            for line, call_id, caller, called, moment, seconds, answered in rows:
                if answered is None:
                    answered = bool(seconds) or (seconds is None and moment is not None)
                if not answered:
                    yield Call(line, call_id, caller, called, None, 0)
                elif moment is None or seconds is None:
                    column = "seconds" if moment else "answered_at"
                    self.problems.append(Problem(line, column, "A call that was answered needs a value."))
                else:
                    if not moment.tzinfo:
                        moment = datetime.combine(moment, moment.time(), zone)
                    call_id = call_id or f"{caller}|{called}|{moment.replace(tzinfo=None)}"
                    yield Call(line, call_id, caller, called, moment, seconds, call_id)
