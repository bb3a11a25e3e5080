"""Takes in usage a batch at a time, so that memory stays flat however long the file is."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from typing import Any

from django.utils import timezone

from billing.models import UnratedUsage, UsageRecord
from billing.usage.service_lookup import ServiceLookup, local
from common import bulk
from common.periods import DAY
from common.tables.importer import Summary
from common.tables.problems import Findings, Problem
from orders.models import BillingMark

Entry = tuple[int, str, str, datetime, str, int, int | None, str, int, str]
"""A line, and then a record's id, service code, time, type, seconds, kbps, zone, quantity and other number."""

_FIELDS = ("reference", "service", "started_at", "day", "type", "seconds", "kbps", "zone", "quantity", "other_number")


class Intake:
    def __init__(self, findings: Findings, *, compare: bool) -> None:
        """With `compare`, a known id must come with the same values."""
        self.findings, self.compare, self.tracks = findings, compare, ServiceLookup()
        self.counts: Counter[str] = Counter({"stored": 0, "already known": 0})
        self.rows_with_two = 0
        self._earliest: dict[int, date] = {}

    def pass_over(self, why: str) -> None:
        self.counts[f"not billable, as {why}"] += 1

    def take(self, entries: Sequence[Entry]) -> None:
        self.tracks.load({entry[2] for entry in entries})
        stored = UsageRecord.objects.filter(reference__among={entry[1] for entry in entries})
        unrated: dict[str, str] = {}
        # The rows are made as they are sent, so that the database works on them meanwhile.
        bulk.insert(
            UsageRecord, _FIELDS, self._new(entries, {row[0]: row for row in stored.values_list(*_FIELDS)}, unrated)
        )
        if unrated:
            listed = UsageRecord.objects.filter(reference__among=unrated).values_list("pk", "reference")
            bulk.insert(UnratedUsage, ["record", "reason"], [(pk, unrated[reference]) for pk, reference in listed])
            self.counts.update(f"listed for staff, as {problem}" for problem in unrated.values())

    def _new(
        self, entries: Sequence[Entry], known: dict[str, Any], unrated: dict[str, str]
    ) -> Iterator[tuple[Any, ...]]:
        tracks, earliest, stored = self.tracks, self._earliest, 0
        latest = timezone.localdate() + DAY  # It may be tomorrow in the offering's zone.
        for line, reference, code, moment, kind, seconds, kbps, zone, quantity, other in entries:
            if not (track := tracks.get(code)):
                self.findings.problems.append(Problem(line, "service", f"There is no service {code}."))
                continue
            moment = local(moment, track.zone)
            day = moment.date()
            if day > latest:
                self.findings.problems.append(Problem(line, "started_at", f"{day} is in the future."))
                continue
            row = reference, track.id, moment, day, kind, seconds, kbps, zone, quantity, other
            if (twin := known.setdefault(reference, row)) is not row:
                self._compare(line, row, twin)
                continue
            index = bisect_right(track.days, day) - 1
            account, rating = track.accounts[index], track.ratings[index]
            if day < earliest.get(account, date.max):
                earliest[account] = day
            if problem := rating if isinstance(rating, str) else rating.problem(kind, kbps):
                unrated[reference] = problem
            else:
                stored += 1
            yield row
        self.counts["stored"] += stored

    def _compare(self, line: int, *twins: tuple[Any, ...]) -> None:
        # In the hour that repeats each autumn, times in two zones never compare equal.
        first, second = ((row[1], row[2].astimezone(UTC), *row[4:-1]) for row in twins)
        if self.compare and first != second:
            self.findings.problems.append(Problem(line, "id", f"{twins[0][0]} is known, with other values."))
        else:
            self.counts["already known"] += 1

    def finish(self) -> Summary:
        self.findings.raise_problems()
        marks = [(account, day, "late usage records", True) for account, day in self._earliest.items()]
        bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], marks)
        both = {"counted for both ends": self.rows_with_two} if self.rows_with_two else {}
        return Summary({"rows": self.counts.total() - self.rows_with_two, **self.counts, **both})
