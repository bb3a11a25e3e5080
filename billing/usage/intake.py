"""Takes in usage a batch at a time, so that memory stays flat however long the file is."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils import timezone

from billing.models import UnratedUsage, UsageDecision, UsageRecord
from billing.models.usage import split_quantity
from billing.usage._marks import mark_accounts
from billing.usage._replacing import free_references, void_all
from billing.usage.service_lookup import ServiceEntry, ServiceLookup, local
from common import bulk
from common.history import Audit
from common.money import shortest
from common.periods import DAY
from common.tables.importer import Summary
from common.tables.problems import Findings, Problem
from common.words import listed, suggestion
from tariffs.plans import metered_types

Entry = tuple[int, str, str, datetime, str, int | None, int | None, str, int | Decimal, str]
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


_SECONDS = _FIELDS.index("seconds")
_NO_LENGTH = "A value is required, since this service's calls are priced by time."


class NewRecord(NamedTuple):
    """An entry that is known to be new and sound, with what a file's row cannot say."""

    entry: Entry
    import_id: int | None
    spans: str | None
    counted: bool = True
    """Whether the summary counts it as stored. One that replaces another is counted otherwise."""


class Intake:
    """Stores one file's usage records. Call `take` or `store` with each batch, and then `finish`.

    With `compare`, an id that is already known must come with the same values. `audit` is for any record that is
    replaced.
    """

    def __init__(self, findings: Findings, *, compare: bool, audit: Audit | None = None) -> None:
        self.findings = findings
        self.compare = compare
        self.tracks = ServiceLookup()
        self.counts: Counter[str] = Counter({"stored": 0, "already known": 0})
        self.rows_with_two = 0  # Rows of a switch's file that gave a record for each end of the call.
        self.latest_day = timezone.localdate() + DAY  # It may be tomorrow in the offering's zone.
        self._audit = audit
        self._standing = UsageDecision.standing()
        self._earliest: dict[int, date] = {}  # The first day with a new record, by account.
        self._warnings: dict[str, None] = {}
        self._replaced: dict[int, str] = {}
        self._to_free: list[int] = []
        self._given_a_length: dict[str, Entry] = {}

    def pass_over(self, why: str) -> None:
        """Count a row that gives no record."""
        self.counts[f"not billable, as {why}"] += 1

    def take(self, entries: Sequence[Entry]) -> None:
        """Check the entries, store those that are new, and list for staff those of them that cannot be rated."""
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
        self._list(unrated)
        self.counts.update({f"listed for staff, as {why}": count for why, count in Counter(unrated.values()).items()})
        if self._given_a_length:
            self._mend_lengths()

    def store(self, records: Sequence[NewRecord]) -> None:
        """Store records without checking them, and list for staff those that cannot be rated."""
        if self._to_free:
            free_references(self._to_free)
            self._to_free = []
        if not records:
            return
        self.tracks.load({record.entry[2] for record in records})
        self._note_plain_calls([record.entry for record in records], {record.entry[2] for record in records})
        unrated: dict[str, str] = {}
        bulk.insert(UsageRecord, [*_FIELDS, "stored_by", "spans"], self._sound_rows(records, unrated))
        self._list(unrated)

    def replace(self, record_id: int, reference: str) -> None:
        """Void a record, and free its id for the next `store`. `reference` is the id of the one that replaces it."""
        self._replaced[record_id] = reference
        self._to_free.append(record_id)

    def _list(self, unrated: dict[str, str]) -> None:
        if unrated:
            found = UsageRecord.objects.filter(reference__among=unrated).values_list("pk", "reference")
            bulk.insert(UnratedUsage, ["record", "reason"], [(pk, unrated[reference]) for pk, reference in found])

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
        services, latest, stored = self.tracks, self.latest_day, 0
        stored_by = (self.findings.import_id,)
        for entry in entries:
            line, reference, code, moment, kind, seconds, kbps, zone, quantity, other_number = entry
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
            row = reference, service.id, moment, day, kind, seconds or 0, kbps, zone, whole, billionths, other_number
            first_seen = known.setdefault(reference, row)
            if first_seen is not row:
                self._note_repeat(entry, row, first_seen)
                continue
            if seconds is None and _needs_a_length(service, day, kind, zone):
                self.findings.problems.append(Problem(line, "seconds", _NO_LENGTH))
                continue
            if problem := self._note_new(entry, service, day):
                unrated[reference] = problem
            else:
                stored += 1
            yield row + stored_by
        self.counts["stored"] += stored

    def _sound_rows(self, records: Sequence[NewRecord], unrated: dict[str, str]) -> Iterator[tuple[Any, ...]]:
        """Yield `_FIELDS`, the import and the spans of each record, and note in `unrated` why any cannot be rated."""
        for entry, import_id, spans, counted in records:
            _line, reference, code, moment, kind, seconds, kbps, zone, quantity, other_number = entry
            service = self.tracks[code]
            moment = local(moment, service.zone)
            day = moment.date()
            if problem := self._note_new(entry, service, day):
                unrated[reference] = problem
            if counted:
                self.counts[f"listed for staff, as {problem}" if problem else "stored"] += 1
            amount = split_quantity(quantity) if isinstance(quantity, Decimal) else (quantity, None)
            yield reference, service.id, moment, day, kind, seconds, kbps, zone, *amount, other_number, import_id, spans

    def _note_new(self, entry: Entry, service: ServiceEntry, day: date) -> str:
        """Note the account of a new record. Return why staff must look at the record, or an empty string."""
        _line, _reference, code, _moment, kind, _seconds, kbps, zone, quantity, other_number = entry
        index = bisect_right(service.days, day) - 1
        account, rating = service.accounts[index], service.ratings[index]
        if day < self._earliest.get(account, date.max):
            self._earliest[account] = day
        if isinstance(rating, str):
            return rating
        if zone in rating.unmetered and kind == "call":
            reason = rating.unmetered[zone]
            return "" if self._standing and self._standing.covering(reason, code) else reason
        return rating.problem(kind, kbps, quantity, other_number)

    def _note_repeat(self, entry: Entry, row: tuple[Any, ...], first_seen: tuple[Any, ...]) -> None:
        line, reference, *_ = entry
        if not self.compare or _agree(row, first_seen):
            self.counts["already known"] += 1
        elif _agree((*row[:_SECONDS], 0, *row[_SECONDS + 1 :]), first_seen) and reference not in self._given_a_length:
            self._given_a_length[reference] = entry
        else:
            self._refuse_repeat(line, reference)

    def _refuse_repeat(self, line: int, reference: str) -> None:
        self.findings.problems.append(Problem(line, "id", f"{reference} is known, with other values."))

    def _mend_lengths(self) -> None:
        """Replace the records that an earlier release stored as 0 seconds, having found no length in their file.

        That release named no import. Any other record of 0 seconds is one with other values.
        """
        entries, self._given_a_length = self._given_a_length, {}
        from_that_release = UsageRecord.objects.filter(reference__among=entries, stored_by=None)
        mended = []
        for pk, reference, voiding in from_that_release.values_list("pk", "reference", "voiding"):
            entry = entries.pop(reference)
            self.counts["already known" if voiding else "known, and now given a length"] += 1
            if not voiding:
                self.replace(pk, reference)
                mended.append(NewRecord(entry, self.findings.import_id, None, counted=False))
        self.store(mended)
        for line, reference, *_ in entries.values():
            self._refuse_repeat(line, reference)

    def finish(self) -> Summary:
        """Raise the file's problems, or else mark the accounts for billing and return the counts."""
        self.findings.raise_problems()
        if self._replaced:
            user_id = (self._audit or Audit.by_system("operator", "")).user_id
            void_all(self._replaced, Audit(user_id, "A later file had more of this call"), self.findings.import_id)
        mark_accounts(self._earliest, "late usage records")
        counts = {"rows": self.counts.total() - self.rows_with_two, **self.counts}
        if self.rows_with_two:
            counts["counted for both ends"] = self.rows_with_two
        return Summary(counts, list(self._warnings))


def _needs_a_length(service: ServiceEntry, day: date, kind: str, zone: str) -> bool:
    """Say whether a record is priced by its length. One that has no price yet may come to be."""
    rating = service.rating_on(day)
    if isinstance(rating, str) or (zone in rating.unmetered if kind == "call" else kind not in rating.plans):
        return service.may_time(kind, zone)
    return rating.times(kind, zone)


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
