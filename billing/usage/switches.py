"""Reads call records as Asterisk and FreeSWITCH write them."""

import csv
import hashlib
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from typing import IO, NamedTuple
from zoneinfo import ZoneInfo

from billing.models import UsageSource
from billing.rating.meter import OUTSIDE, Setup
from billing.usage.intake import Entry, Intake
from billing.usage.service_lookup import ServiceLookup, local
from common import bulk, codes
from common.tables import cells, sources
from common.tables.importer import Summary
from common.tables.problems import Findings, Problem
from common.tables.reader import ROWS_PER_BATCH
from orders.models import TelephoneNumber
from tariffs.dialing import as_dialed
from tariffs.provisions.usage import VolumeTiers

_DISPOSITIONS = {"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL", "UNKNOWN"}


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
    """The columns that together identify a call.

    Asterisk's uniqueid repeats across the legs of a call, and may be switched off, so it is not enough.
    """


LAYOUTS = {
    "asterisk": Layout(
        range(16, 22), caller=1, called=2, answer=10, billsec=13, disposition=14, identity=(5, 6, 9, 16)
    ),
    "asterisk-custom": Layout(
        range(19, 20), caller=1, called=2, answer=9, billsec=12, disposition=13, identity=(4, 5, 8, 16)
    ),
    # NORMAL_CLEARING is also how an unanswered call ends, so only the answer time tells.
    "freeswitch": Layout(range(15, 16), caller=1, called=2, answer=5, billsec=8, disposition=None, identity=(10,)),
}


class Call(NamedTuple):
    """One row of a switch's file."""

    line: int
    identity: str
    caller: str
    called: str
    answered_at: datetime | None
    seconds: int


class CallFile(Findings):
    """A switch's file. Iterating over it yields its calls, and collects the problems of its other rows."""

    def __init__(self, file: IO[bytes], source: UsageSource, day_first: bool) -> None:
        super().__init__()
        self.file = file
        self.source = source
        self.layout = LAYOUTS[source.layout]
        self.conventions = cells.Conventions(day_first)
        self.zone = ZoneInfo(source.time_zone)
        self.unfinished = False

    def __iter__(self) -> Iterator[Call]:
        for line, row, finished in self._rows():
            if self.must_stop(line):
                return
            if not any(cell.strip() for cell in row):
                continue
            if not finished:
                self.unfinished = True  # The switch is still writing it. The next import will have it whole.
            elif len(row) not in self.layout.widths:
                cause = f"This row has {len(row)} columns, which is not {self.source.get_layout_display()}."
                self.problems.append(Problem(line, "", cause))
            else:
                try:
                    yield self._call(line, [cell.strip() for cell in row])
                except ValueError as error:
                    self.problems.append(Problem(line, "", str(error)))

    def _rows(self) -> Iterator[tuple[int, list[str], bool]]:
        """Yield each row's line number, its cells, and whether the switch had finished writing it."""
        if sources.is_workbook(self.file):
            for sheet in sources.sheets(self.file).values():
                for line, row in sheet:
                    yield line, row, True
            return
        # A caller's name may be in any encoding, and the columns that we read are ASCII.
        text = io.TextIOWrapper(self.file, sources.marked_encoding(self.file) or "latin-1", errors="replace")
        delimiter, width = "", 0
        try:
            for line, written in enumerate(text, 1):
                if not delimiter and written.strip():
                    delimiter = max(sources.DELIMITERS, key=written.count)
                # A line at a time, so that a stray quote in a name cannot swallow the rows after it.
                row = next(csv.reader([written.rstrip("\n")[:100_000]], delimiter=delimiter or ","), [])
                cut_off = not written.endswith("\n") and (
                    len(row) < max(width, self.layout.widths[0]) or written.count('"') % 2
                )
                width = len(row)
                yield line, row, not (cut_off and line > 1)
        finally:
            text.detach()

    def _call(self, line: int, row: list[str]) -> Call:
        layout = self.layout
        outcome = "ANSWERED" if layout.disposition is None else row[layout.disposition].upper()
        if outcome not in _DISPOSITIONS:
            raise ValueError(f"{outcome!r} is not a disposition. Is the source's layout right?")
        answered_at = None
        if outcome == "ANSWERED" and (layout.disposition is not None or row[layout.answer]):
            answered_at = cells.moment(row[layout.answer], self.conventions)
            if not answered_at.tzinfo:
                answered_at = answered_at.replace(tzinfo=self.zone)
            if row[layout.answer].count(":") < 2 and not self.warnings:
                self.warnings.append(
                    "The times have lost their seconds, as in a spreadsheet. Do not import the original too."
                )
        seconds = cells.whole(0, 10**8)(row[layout.billsec], self.conventions)
        identity = "|".join(row[index] for index in layout.identity if index < len(row))
        if not identity.strip("|"):
            raise ValueError("This row has nothing to identify its call by.")
        assert isinstance(seconds, int)
        caller, called = _number(row[layout.caller]), _number(row[layout.called])
        return Call(line, identity, caller, called, answered_at, seconds)


def _number(cell: str) -> str:
    """Return a telephone number without any separators or decimals that a spreadsheet has added.

    A spreadsheet takes the number for a quantity, and its call would then match no service.
    """
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", cell, re.IGNORECASE):
        raise ValueError(f"A spreadsheet has shortened a telephone number to {cell}. Import the switch's own file.")
    grouped = re.fullmatch(r"(\d{10,11}|\d\d?(?:[^\w]{1,3}\d{3}){3})(?:[.,]0+)?", cell, re.ASCII)
    return re.sub(r"[^0-9]", "", grouped[1]) if grouped else cell


def load_calls(file: CallFile) -> Summary:
    """Store a usage record for each end of each call that one of our services is charged for."""
    intake = Intake(file, compare=False)
    prefixes = tuple(re.findall(r"\d+", file.source.local_prefixes.replace("-", "")))
    for calls in bulk.chunks(file, ROWS_PER_BATCH):
        holders = _holders(calls)
        intake.tracks.load(set(chain.from_iterable(holders.values())))
        entries = []
        for call in calls:
            charged_ends = list(_entries(call, holders, intake.tracks, file.source, prefixes))
            entries += charged_ends
            if len(charged_ends) == 2:
                intake.rows_with_two += 1
            elif not charged_ends:
                intake.pass_over("no service is charged for this number" if call.answered_at else "it was not answered")
        intake.take(entries)
    if file.unfinished:
        intake.pass_over("the last row is unfinished")
    return intake.finish()


def _holders(calls: list[Call]) -> dict[str, list[str]]:
    """Return the codes of the services that have had each telephone number in these calls, newest first."""
    written = [call.caller for call in calls] + [call.called for call in calls]
    numbers = {number for number in map(codes.ten_digits, written) if number}
    ours = TelephoneNumber.objects.filter(number__among=numbers).order_by("-pk")
    holders = defaultdict(list)
    for number, code in ours.values_list("number", "service__code"):
        holders[number].append(code)
    return holders


def _entries(
    call: Call,
    holders: Mapping[str, list[str]],
    services: ServiceLookup,
    source: UsageSource,
    prefixes: tuple[str, ...],
) -> Iterator[Entry]:
    """Yield an entry for each end of a call that pays for it.

    The caller pays for a call, and so does a called number whose tariff counts the calls that it routes.
    """
    moment = call.answered_at
    if not moment:
        return
    for inbound, ours, other in ((False, call.caller, call.called), (True, call.called, call.caller)):
        service_codes = holders.get(codes.ten_digits(ours) or "")
        if not service_codes:
            continue
        days = {code: local(moment, services[code].zone).date() for code in service_codes}
        # A number can pass from one service to another. The newest that was in service on the day comes first.
        code = min(days, key=lambda code: services[code].rating_on(days[code]) == OUTSIDE)
        pays_for_inbound = bool(services[code].tariff.rule(VolumeTiers, days[code]))
        if pays_for_inbound != inbound:
            continue
        digest = hashlib.blake2b(f"{inbound}|{call.identity}".encode(), digest_size=16).hexdigest()
        dialed = codes.ten_digits(other)
        if inbound or not prefixes:
            is_local = True
        elif dialed:
            is_local = dialed.startswith(prefixes)
        else:
            is_local = len(other) <= 7
        zone = "intra" if is_local else "outside"
        shown = dialed or re.sub(r"[^ -~]", "", other)[:40]
        kind = source.usage_type
        if inbound or (prefixes and is_local) or kind not in services[code].types:
            kind = "call"
        if _is_timed(services[code].rating_on(days[code]), kind):
            # A deck must not take an extension, or a number with no area code, for one in another country.
            shown = as_dialed(other) or f"dialed {shown}"[:40]
        yield call.line, f"{source.pk}:{digest}", code, moment, kind, call.seconds, source.kbps, zone, 1, shown


def _is_timed(rating: Setup | str, kind: str) -> bool:
    """Say whether a call is of a type that a plan times, or may come to."""
    return kind != "call" or (isinstance(rating, Setup) and kind in rating.plans)
