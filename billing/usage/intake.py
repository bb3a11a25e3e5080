"""Takes in usage a chunk at a time, so that memory stays flat however long the file is."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from billing.models import UnratedUsage, UsageRecord
from billing.rating.meter import Meter
from common import bulk
from common.tables.importer import Summary
from common.tables.problems import Findings, Problem
from orders import queries
from orders.models import BillingMark, Service
from tariffs import snapshot

ROWS_PER_CHUNK = 10_000
MOST_SERVICES_KEPT = 20_000


class Entry(NamedTuple):
    """A record's columns, in the order in which they are stored."""

    reference: str
    service: int
    started_at: datetime
    day: date
    type: str
    seconds: int
    kbps: int | None
    zone: str
    quantity: int
    other_number: str


class Services:
    """The services that a file names, by code, each read once."""

    def __init__(self) -> None:
        self.catalog = snapshot.current()
        self.by_code: dict[str, Meter] = {}
        self.by_id: dict[int, Meter] = {}

    def load(self, codes: Collection[str]) -> None:
        if len(self.by_code) > MOST_SERVICES_KEPT:
            self.by_code, self.by_id = {}, {}
        if missing := [code for code in codes if code not in self.by_code]:
            ids = list(Service.objects.filter(code__in=missing).values_list("pk", flat=True))
            for timeline in queries.timelines(self.catalog, ids).values():
                self.by_code[timeline.code] = self.by_id[timeline.id] = Meter(timeline)


def place(moment: datetime, meter: Meter) -> tuple[datetime, date]:
    """The moment in UTC, and its date for the service. With no offset it is the offering's local time."""
    zone = ZoneInfo(meter.timeline.tariff.time_zone)
    local = moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)
    return local.astimezone(UTC), local.date()


class Intake:
    def __init__(self, findings: Findings, *, compare: bool) -> None:
        """With `compare`, a known id must come with the same values."""
        self.findings, self.compare, self.services = findings, compare, Services()
        self.counts: Counter[str] = Counter({"stored": 0, "already known": 0})
        self.rows_with_two = 0
        self._earliest: dict[int, date] = {}

    def pass_over(self, why: str) -> None:
        self.counts[f"not billable, as {why}"] += 1

    def take(self, entries: Iterable[tuple[int, Entry]]) -> None:
        """Each entry comes with its line."""
        chunk = list(entries)
        stored = UsageRecord.objects.filter(reference__in=[entry.reference for _, entry in chunk])
        known = {row[0]: row for row in stored.values_list(*Entry._fields)}
        new, unrated = [], {}
        for line, entry in chunk:
            if (twin := known.setdefault(entry.reference, entry)) is entry:
                new.append(entry)
                if problem := self._look_at(entry):
                    unrated[entry.reference] = problem
            elif self.compare and twin[:-1] != entry[:-1]:
                self.findings.problems.append(Problem(line, "id", f"{entry.reference} is known, with other values."))
            else:
                self.counts["already known"] += 1
        bulk.insert(UsageRecord, Entry._fields, new)
        listed = UsageRecord.objects.filter(reference__in=unrated).values_list("pk", "reference")
        bulk.insert(UnratedUsage, ["record", "reason"], [(pk, unrated[reference]) for pk, reference in listed])

    def _look_at(self, entry: Entry) -> str:
        meter, day = self.services.by_id[entry.service], entry.day
        if problem := meter.problem(day, entry.type, entry.kbps):
            self.counts[f"listed for staff, as {problem}"] += 1
        else:
            self.counts["stored"] += 1
        account = meter.timeline.tenure_on(day).account_id
        if day < self._earliest.get(account, date.max):
            self._earliest[account] = day
        return problem

    def finish(self) -> Summary:
        self.findings.raise_problems()
        marks = [(account, day, "late usage records", True) for account, day in self._earliest.items()]
        bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], marks)
        both = {"counted for both ends": self.rows_with_two} if self.rows_with_two else {}
        return Summary({"rows": self.counts.total() - self.rows_with_two, **self.counts, **both})
