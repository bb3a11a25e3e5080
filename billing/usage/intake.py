"""Takes in usage a batch at a time, so that memory stays flat however long the file is."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from billing.models import UnratedUsage, UsageRecord
from billing.models.usage import split_quantity
from billing.usage._marks import mark_accounts
from billing.usage.service_lookup import ServiceEntry, ServiceLookup, local
from common import bulk
from common.money import shortest
from common.periods import DAY
from common.tables.importer import Summary
from common.tables.problems import Findings, Problem
from common.words import listed, suggestion
from tariffs.plans import metered_types

Entry = tuple[int, str, str, datetime, str, int, int | None, str, int | Decimal, str]
"""A line number, and then a record's id, service code, time, type, seconds, kbps, zone, quantity and other number.

It is a plain tuple because an import builds millions, and a named one takes several times as long.
"""

_FIELDS = (
    "reference",
    "service",
    "started_at",
    "day",
    "type",
    "seconds",
    "kbps",
    "zone",
    "quantity",
    "billionths",
    "other_number",
)


class Intake:
    """Stores one file's usage records. Call `take` with each batch, and then `finish`.

    With `compare`, an id that is already known must come with the same values.
    """

    def __init__(self, findings: Findings, *, compare: bool) -> None:
        self.findings = findings
        self.compare = compare
        self.tracks = ServiceLookup()
        self.counts: Counter[str] = Counter({"stored": 0, "already known": 0})
        self.rows_with_two = 0  # Rows of a switch's file that gave a record for each end of the call.
        self._earliest: dict[int, date] = {}  # The first day with a new record, by account.
        self._warnings: dict[str, None] = {}

    def pass_over(self, why: str) -> None:
        """Count a row that gives no record."""
        self.counts[f"not billable, as {why}"] += 1

    def take(self, entries: Sequence[Entry]) -> None:
        """Store the entries that are new, and list for staff those of them that cannot be rated."""
        # This runs for every row, and picking out one value by its position is quicker than unpacking them all.
        references = {entry[1] for entry in entries}
        service_codes = {entry[2] for entry in entries}
        self.tracks.load(service_codes)
        self._note_plain_calls(entries, service_codes)
        stored = UsageRecord.objects.filter(reference__among=references)
        known_by_reference = {row[0]: row for row in stored.values_list(*_FIELDS)}
        unrated: dict[str, str] = {}
        # The rows are made as they are sent, so that the database works on them meanwhile.
        bulk.insert(UsageRecord, [*_FIELDS, "stored_by"], self._new_rows(entries, known_by_reference, unrated))
        if unrated:
            found = UsageRecord.objects.filter(reference__among=unrated).values_list("pk", "reference")
            bulk.insert(UnratedUsage, ["record", "reason"], [(pk, unrated[reference]) for pk, reference in found])
            self.counts.update(f"listed for staff, as {problem}" for problem in unrated.values())

    def _note_plain_calls(self, entries: Sequence[Entry], service_codes: set[str]) -> None:
        """Warn of plain calls on a service that has only plans for other types, as when a file lacks its `type`."""
        wary = {code for code in service_codes if code in self.tracks and self.tracks[code].ignores_calls}
        if wary:
            for code in sorted({entry[2] for entry in entries if entry[4] == "call"} & wary):
                tariff = self.tracks[code].tariff
                metered = listed(metered_types(tariff))
                self._warnings[f"{tariff} charges nothing for rows of the type call. It meters {metered}."] = None

    def _new_rows(
        self, entries: Sequence[Entry], known: dict[str, Any], unrated: dict[str, str]
    ) -> Iterator[tuple[Any, ...]]:
        """Yield `_FIELDS` and the import for each new entry, and note in `unrated` why any cannot be rated."""
        services, earliest, stored = self.tracks, self._earliest, 0
        stored_by = (self.findings.import_id,)
        latest = timezone.localdate() + DAY  # It may be tomorrow in the offering's zone.
        for line, reference, code, moment, kind, seconds, kbps, zone, quantity, other_number in entries:
            service = services.get(code)
            if not service:
                self.findings.problems.append(Problem(line, "service", f"There is no service {code}."))
                continue
            moment = local(moment, service.zone)
            day = moment.date()
            if day > latest:
                self.findings.problems.append(Problem(line, "started_at", f"{day} is in the future."))
                continue
            if kind not in service.types:
                self.findings.problems.append(Problem(line, "type", _unknown_type(kind, service)))
                continue
            whole, billionths = quantity, None
            if type(quantity) is Decimal:
                if not service.types[kind]:
                    cause = f"{shortest(quantity)} is not a whole number, which the type {kind} needs."
                    self.findings.problems.append(Problem(line, "quantity", cause))
                    continue
                whole, billionths = split_quantity(quantity)
            row = reference, service.id, moment, day, kind, seconds, kbps, zone, whole, billionths, other_number
            first_seen = known.setdefault(reference, row)
            if first_seen is not row:
                self._note_repeat(line, reference, row, first_seen)
                continue
            index = bisect_right(service.days, day) - 1
            account, rating = service.accounts[index], service.ratings[index]
            if day < earliest.get(account, date.max):
                earliest[account] = day
            problem = rating if isinstance(rating, str) else rating.problem(kind, kbps, quantity, other_number)
            if problem:
                unrated[reference] = problem
            else:
                stored += 1
            yield row + stored_by
        self.counts["stored"] += stored

    def _note_repeat(self, line: int, reference: str, row: tuple[Any, ...], first_seen: tuple[Any, ...]) -> None:
        if self.compare and not _agree(row, first_seen):
            self.findings.problems.append(Problem(line, "id", f"{reference} is known, with other values."))
        else:
            self.counts["already known"] += 1

    def finish(self) -> Summary:
        """Raise the file's problems, or else mark the accounts for billing and return the counts."""
        self.findings.raise_problems()
        mark_accounts(self._earliest, "late usage records")
        counts = {"rows": self.counts.total() - self.rows_with_two, **self.counts}
        if self.rows_with_two:
            counts["counted for both ends"] = self.rows_with_two
        return Summary(counts, list(self._warnings))


def _unknown_type(kind: str, service: ServiceEntry) -> str:
    choices = listed(service.types, "or")
    return f"{kind!r} is not {choices}, the types of {service.tariff}.{suggestion(kind, service.types)}"


def _agree(row: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    """Say whether two rows with the same id are the same record. One of them may lack the other number."""
    numbers = {row[-1], other[-1]} - {""}
    return _comparable(row) == _comparable(other) and len(numbers) < 2


def _comparable(row: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the values that two rows with the same id must agree on."""
    _reference, service_id, started_at, _day, kind, seconds, kbps, zone, quantity, billionths, _other_number = row
    # In the hour that repeats each autumn, times in two zones never compare equal.
    return service_id, started_at.astimezone(UTC), kind, seconds, kbps, zone, quantity, billionths
