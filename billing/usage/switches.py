"""Reads the rows of call records as Asterisk, FreePBX and FreeSWITCH write them."""

import csv
import io
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import IO, NamedTuple, cast
from zoneinfo import ZoneInfo

from billing.models import UsageSource
from common import limits, progress
from common.tables import cells, sources
from common.tables.columns import clean, heading
from common.tables.problems import Findings, Problem

LONGEST_NUMBER = 80
LONGEST_IDENTITY = 300

_DISPOSITIONS = {"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL", "UNKNOWN"}
_ROWS_BETWEEN_CHECKS = 100
_OMIT = {"OMIT", "1"}  # A database has the flag as a number.
_SECONDS = cells.whole(0, limits.MOST_SECONDS)
_UNIQUEID = re.compile(r"(?:.+-)?(\d{9,})\.\d+")  # It begins with the second in which the channel was made.
_ROUNDED = re.compile(r"[\d.,\s]+|\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.]")
_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")


@dataclass(frozen=True)
class Layout:
    """Where a switch writes each value: the positions of its columns, counted from 0."""

    widths: range
    caller: int
    called: int
    answer: int
    billsec: int
    disposition: int | None
    identity: tuple[int, ...]
    """The columns that together identify a row. The last has the call's id, unless that is switched off."""
    channel: int | None = None
    duration: int | None = None
    amaflags: int | None = None
    widths_with_id: tuple[int, ...] | None = None
    """Where the call's id is optional, the widths of row that are sure to have it."""
    has_answer_time: bool = True
    """If not, `answer` is the time at which the call began to ring."""
    outside_caller: int | None = None
    """The number under which an extension called out."""
    outside_called: int | None = None
    """The number that an incoming call dialed, before it was sent to an extension."""


LAYOUTS = {
    "asterisk": Layout(
        range(16, 22),
        caller=1,
        called=2,
        answer=10,
        billsec=13,
        disposition=14,
        identity=(5, 6, 9, 16),
        channel=5,
        duration=12,
        amaflags=15,
        widths_with_id=(18, 21),
    ),
    "asterisk-custom": Layout(
        range(19, 20),
        caller=1,
        called=2,
        answer=9,
        billsec=12,
        disposition=13,
        identity=(4, 5, 8, 16),
        channel=4,
        duration=11,
        amaflags=14,
    ),
    # NORMAL_CLEARING is also how an unanswered call ends, so only the answer time tells.
    "freeswitch": Layout(range(15, 16), caller=1, called=2, answer=5, billsec=8, disposition=None, identity=(10,)),
    # These are the positions in a dump of its table. A download has a header, which says where they are.
    "freepbx": Layout(
        range(15, 40),
        caller=2,
        called=3,
        answer=0,
        billsec=10,
        disposition=11,
        identity=(5, 6, 0, 14),
        channel=5,
        duration=9,
        amaflags=12,
        has_answer_time=False,
    ),
}


class Call(NamedTuple):
    """One row of a switch's file. Several may belong to one call."""

    line: int
    identity: str
    caller: str
    called: str
    answered_at: datetime | None
    seconds: int
    call_id: str = ""
    """What the rows of one call share, or blank if the switch gives nothing."""
    channel: str = ""
    """The caller's channel, given only if there is no `call_id`."""
    ringing: int = 0
    """The seconds before it was answered, given only if there is no `call_id`."""
    omitted: bool = False
    """Whether the switch marked it as not to be billed."""


class CallFile(Findings):
    """A switch's file. Iterating over it yields its rows, and collects the problems of those that cannot be read."""

    def __init__(self, file: IO[bytes], source: UsageSource, day_first: bool) -> None:
        super().__init__()
        self.file = file
        self.source = source
        self.layout = LAYOUTS[source.layout]
        self.conventions = cells.Conventions(day_first)
        self.zone = ZoneInfo(source.time_zone)
        self.unfinished = False

    def __iter__(self) -> Generator[Call, None, None]:
        for line, row, finished in self._rows():
            if not line % _ROWS_BETWEEN_CHECKS:
                progress.count_rows(_ROWS_BETWEEN_CHECKS)
                if self.must_stop(line):
                    return
            if not any(map(str.strip, row)):
                continue
            if not finished:
                self.unfinished = True  # The switch is still writing it. The next import will have it whole.
                continue
            try:
                if not self.layout.has_answer_time and _is_header(row):
                    self.layout = _layout_under(row)
                    continue
                call = self._call(line, row)
            except ValueError as error:
                self.problems.append(Problem(line, "", str(error)))
            else:
                yield call

    def _rows(self) -> Iterator[tuple[int, list[str], bool]]:
        """Yield each row's line number, its cells, and whether the switch had finished writing it."""
        if sources.is_workbook(self.file):
            for sheet in sources.sheets(self.file).values():
                for line, row in sheet:
                    yield line, row, True
            return
        # A caller's name may be in any encoding, and the columns that we read are ASCII.
        text = io.TextIOWrapper(self.file, sources.marked_encoding(self.file) or "latin-1", errors="replace")
        escapes_quotes = self.source.layout != UsageSource.Layout.FREESWITCH
        delimiter, width = "", 0
        dialect = csv.reader(()).dialect
        try:
            for line, written in enumerate(text, 1):
                if not delimiter and written.strip():
                    delimiter = max(sources.DELIMITERS, key=written.count)
                    dialect = csv.reader((), delimiter=delimiter).dialect  # Made once, as that is slow.
                content = written.rstrip("\n")[:100_000]
                if not escapes_quotes and (unescaped := _freeswitch_cells(content)):
                    yield line, unescaped, True
                    continue
                # A line at a time, so that a stray quote in a name cannot swallow the rows after it.
                row = next(csv.reader([content], dialect), [])
                cut_off = not written.endswith("\n") and (
                    len(row) < max(width, self.layout.widths[0]) or written.count('"') % 2
                )
                width = len(row)
                yield line, row, not (cut_off and line > 1)
        finally:
            text.detach()

    def _call(self, line: int, row: list[str]) -> Call:
        layout = self.layout
        if len(row) not in layout.widths:
            raise ValueError(f"This row has {len(row)} columns, which is not {self.source.get_layout_display()}.")
        outcome = "ANSWERED" if layout.disposition is None else row[layout.disposition].strip().upper()
        if outcome not in _DISPOSITIONS:
            raise ValueError(f"{outcome[:40]!r} is not a disposition. Is the source's layout right?")
        seconds = self._seconds(row[layout.billsec])
        identity = "|".join([row[index].strip() for index in layout.identity if index < len(row)])
        if not identity.strip("|"):
            raise ValueError("This row has nothing to identify its call by.")
        caller, called = _numbers(row, layout)
        if outcome != "ANSWERED" or (layout.disposition is None and not row[layout.answer].strip()):
            return Call(line, identity, caller, called, None, seconds)

        if len(identity) > LONGEST_IDENTITY or "\0" in identity:
            raise ValueError("This row's channels or id are too long, or are not text.")
        call_id, channel, ringing = self._call_id(row), "", 0
        if layout.channel is not None and not call_id:
            channel = row[layout.channel].strip() or identity
        if layout.duration is not None and not (call_id and layout.has_answer_time):
            ringing = max(self._seconds(row[layout.duration]) - seconds, 0)
        answered_at = self._moment(row[layout.answer].strip(), call_id)
        if not layout.has_answer_time:
            answered_at = answered_at.astimezone(UTC) + timedelta(seconds=ringing)
        omitted = layout.amaflags is not None and row[layout.amaflags].strip().upper() in _OMIT
        return Call(line, identity, caller, called, answered_at, seconds, call_id, channel, ringing, omitted)

    def _seconds(self, cell: str) -> int:
        if len(cell) < 6 and cell.isascii() and cell.isdigit():
            return int(cell)
        return cast(int, _SECONDS(cell.strip(), self.conventions))

    def _moment(self, cell: str, call_id: str) -> datetime:
        moment = cells.moment(cell, self.conventions)
        if not cell[:4].isdigit() and _YEAR_LAST.match(cell):
            self._check_date_order(cell, moment, call_id)
        if cell.count(":") < 2:
            self._warn(
                "The times have lost their seconds, as in a spreadsheet, so a transferred call may come out short. "
                "Import the switch's own file instead, if you have it."
            )
        return moment if moment.tzinfo else datetime.combine(moment, moment.time(), self.zone)

    def _check_date_order(self, cell: str, moment: datetime, call_id: str) -> None:
        """A switch writes the year first, so this date is a spreadsheet's. Check it against the time in the id."""
        order, other = ("day", "month") if self.conventions.day_first else ("month", "day")
        found = _UNIQUEID.fullmatch(call_id)
        if not found:
            self._warn(f"Dates such as 3/1/2026 were read {order} first.")
        elif moment.day <= 12 and moment.day != moment.month:
            swapped = moment.replace(month=moment.day, day=moment.month, tzinfo=self.zone)
            if abs(int(swapped.timestamp()) - int(found[1])) < 2 * 86_400:
                raise ValueError(f"By the call's id, {cell} is {other} first. Change the day-first option.")

    def _call_id(self, row: list[str]) -> str:
        """Return the id that the rows of a call share, or an empty string if this row has none that can be trusted."""
        layout = self.layout
        position = layout.identity[-1]
        found = row[position].strip() if position < len(row) else ""
        if layout.channel is None or not found or _UNIQUEID.fullmatch(found):
            return found
        if layout.widths_with_id and len(row) not in layout.widths_with_id:
            return ""  # With uniqueid switched off, its place is taken by userfield or peeraccount.
        if len(found) > 6 and _ROUNDED.fullmatch(found):
            self._warn("The calls' ids have been changed, as by a spreadsheet. Do not import the original too.")
            return ""
        return found

    def _warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)


def _freeswitch_cells(content: str) -> list[str] | None:
    """Return the cells of a line as FreeSWITCH itself writes it, or None for any other line.

    It does not escape a quote in the caller's name. That is the first column, so the others are taken from the right.
    """
    if not (content.startswith('"') and content.endswith('"')):
        return None
    row = content[1:-1].rsplit('","', 14)
    return row if len(row) == 15 and _TIME.fullmatch(row[4]) and row[7].isdigit() else None


def _is_header(row: list[str]) -> bool:
    return "billsec" in "".join(row).lower() and "billsec" in map(heading, row)


def _layout_under(header: list[str]) -> Layout:
    """Return the layout of the rows under a header of FreePBX's. Its columns differ from version to version."""
    headings = [heading(cell) for cell in header]

    def position(name: str) -> int:
        if headings.count(name) != 1:
            raise ValueError(f"The header must have the column {name} once, as FreePBX's download does.")
        return headings.index(name)

    def optional(name: str) -> int | None:
        return position(name) if name in headings else None

    return replace(
        LAYOUTS["freepbx"],
        widths=range(len(header), len(header) + 1),
        caller=position("src"),
        called=position("dst"),
        answer=position("calldate"),
        billsec=position("billsec"),
        disposition=position("disposition"),
        identity=(position("channel"), position("dstchannel"), position("calldate"), position("uniqueid")),
        channel=position("channel"),
        duration=position("duration"),
        amaflags=optional("amaflags"),
        outside_caller=optional("outboundcnum"),
        outside_called=optional("did"),
    )


def _numbers(row: list[str], layout: Layout) -> tuple[str, str]:
    """Return the caller's number and the one that was called. A whole number comes before an extension."""
    caller, called = telephone_number(row[layout.caller]), telephone_number(row[layout.called])
    if layout.outside_caller is not None and len(caller) < 7:
        caller = telephone_number(row[layout.outside_caller]) or caller
    if layout.outside_called is not None and len(dialed := telephone_number(row[layout.outside_called])) >= 7:
        called = dialed
    return caller, called


def telephone_number(cell: str) -> str:
    """Return a telephone number without any separators or decimals that a spreadsheet has added.

    A spreadsheet takes the number for a quantity, and its call would then match no service.
    """
    if cell.isascii() and cell.isdigit():
        return cell[:LONGEST_NUMBER]
    cell = re.sub(r"\d", lambda digit: str(int(digit[0])), clean(cell))  # Such as the wide digits of East Asia.
    if scientific := re.fullmatch(r"(\d)(?:[.,](\d+))?E\+?(\d{1,3})", cell, re.IGNORECASE):
        first, rest, power = scientific.groups("")
        if len(rest) != int(power):
            raise ValueError(f"A spreadsheet has shortened a telephone number to {cell}. Import the switch's own file.")
        cell = first + rest
    if grouped := re.fullmatch(r"(\d+|\d{1,3}(?:[^\w]{1,3}\d{3})+)(?:[.,]00?)?", cell, re.ASCII):
        cell = re.sub(r"[^0-9]", "", grouped[1])
    return re.sub(r"[^ -~]", "", cell)[:LONGEST_NUMBER]
