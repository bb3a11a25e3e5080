"""Stores the calls in a switch's file: each once, however often and in however many pieces it arrives."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time
from itertools import chain, pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from billing.models import UnmatchedCall, UsageRecord
from billing.usage import unmatched
from billing.usage._joining import WholeCall, whole_calls
from billing.usage._payers import INTERNAL, Payers, Placed, reference, references
from billing.usage._spans import Spans, adds_to, as_stored, from_stored, seconds_in, union
from billing.usage.intake import Intake, NewRecord
from billing.usage.other_switches import CallTable
from billing.usage.switches import Call, CallFile
from common import bulk, codes, progress
from common.history import Audit
from common.periods import DAY
from common.tables.importer import Summary
from common.tables.problems import Problem
from common.words import listed

CALLS_PER_BATCH = 2000
_MOST_NAMED = 5
_LONGEST_PAUSE = 86_400
_LISTED = {cause.value: f"listed for staff, as {cause.label}" for cause in UnmatchedCall.Cause}
_KNOWN, _LONGER = "already known", "known, and now longer"


class _Stored(NamedTuple):
    """A usage record that an earlier import made for one end of a call."""

    id: int
    reference: str
    started_at: datetime
    seconds: int
    stored_spans: str | None
    import_id: int | None
    voiding_id: int | None
    service_is_undone: bool
    service_code: str
    type: str
    kbps: int | None
    zone: str
    other_number: str

    @property
    def spans(self) -> Spans:
        return from_stored(self.started_at, self.seconds, self.stored_spans)


class _Kept(NamedTuple):
    """A call that an earlier import kept as unmatched."""

    id: int
    is_dismissed: bool
    spans: Spans


_STORED_FIELDS = ("pk", "reference", "started_at", "seconds", "spans", "stored_by", "voiding", "service__undone")
_DETAILS = ("service__code", "type", "kbps", "zone", "other_number")


def load_calls(file: CallFile | CallTable, audit: Audit | None = None) -> Summary:
    """Store a usage record for each end of each call that a service pays for, and keep the other calls for staff."""
    unmatched.match_waiting_calls()
    loader = _Loader(file, audit)
    batches = bulk.chunks(whole_calls(loader.billable_rows()), CALLS_PER_BATCH)
    first = next(batches, [])  # The whole file is read for this one.
    with progress.step("Storing calls", loader.rows_to_store) as step:
        for calls in chain([first], batches):
            loader.take(calls)
            step.advance(sum([len(call.row_identities) for call in calls]))
    return loader.finish()


class _Loader:
    """One file's import. Each row is counted once, and once more if both ends of its call pay."""

    def __init__(self, file: CallFile | CallTable, audit: Audit | None) -> None:
        self.file = file
        self.source = file.source
        self.intake = Intake(file, compare=False, audit=audit)
        self.counts = self.intake.counts
        self.payers = Payers(file.source, self.intake.tracks)
        self.keeper = unmatched.Keeper(file.source)
        self.records: list[NewRecord] = []
        self.rows_to_store = 0
        self.unknown_callers: dict[str, None] = {}

    def billable_rows(self) -> Iterator[Call]:
        future = datetime.combine(self.intake.latest_day + DAY, time.min, ZoneInfo(self.source.time_zone))
        for row in self.file.calls() if isinstance(self.file, CallTable) else self.file:
            if not row.answered_at:
                self.intake.pass_over("it was not answered")
            elif row.omitted:
                self.intake.pass_over("the switch marked it OMIT")
            elif row.answered_at >= future:
                self.file.problems.append(Problem(row.line, "", f"{row.answered_at.date()} is in the future."))
            else:
                self.rows_to_store += 1
                yield row
        if self.file.unfinished:
            self.intake.pass_over("the last row is unfinished")

    def take(self, calls: Sequence[WholeCall]) -> None:
        names = {call.id for call in calls}.union(*[call.row_identities for call in calls])
        stored, kept = self._stored_records(names), self._kept_calls(names)
        for call, placed in zip(calls, self.payers.place(calls), strict=True):
            if len(call.row_identities) > 1:
                self.counts["joined to another row of the same call"] += len(call.row_identities) - 1
            ends: list[tuple[bool, _Stored]] = []
            unmatched_call = None
            if stored or kept:
                for name in dict.fromkeys([call.id, *call.row_identities]):
                    ends += stored.get(name, ())
                    unmatched_call = unmatched_call or kept.get(name)
            if ends:
                self._add_to_records(call, placed, ends)
            elif unmatched_call:
                self._add_to_unmatched(call, unmatched_call)
            else:
                self._add(call, placed)
        self.keeper.save()
        self.intake.store(self.records)
        self.records = []

    def _stored_records(self, names: set[str]) -> dict[str, list[tuple[bool, _Stored]]]:
        """Return the records that are stored under each name, with whether each is for the called end."""
        outbound, inbound = references(self.source.pk, names, False), references(self.source.pk, names, True)
        rows = UsageRecord.objects.filter(reference__among=outbound | inbound)
        stored: dict[str, list[tuple[bool, _Stored]]] = {}
        for record in map(_Stored._make, rows.values_list(*_STORED_FIELDS, *_DETAILS)):
            name = outbound.get(record.reference) or inbound[record.reference]
            stored.setdefault(name, []).append((record.reference in inbound, record))
        return stored

    def _kept_calls(self, names: set[str]) -> dict[str, _Kept]:
        """Return the unmatched call that is stored under each name."""
        rows = UnmatchedCall.objects.filter(source=self.source, call_id__among=names)
        columns = rows.values_list("call_id", "pk", "decision", "started_at", "seconds", "spans")
        return {
            name: _Kept(pk, bool(decision), from_stored(started_at, seconds, spans))
            for name, pk, decision, started_at, seconds, spans in columns
        }

    def _add(self, call: WholeCall, placed: Placed) -> None:
        """Store a call of which nothing is stored."""
        import_id = self.file.import_id
        if len(call.spans) > 1:
            self._check_pauses(call, call.spans)
        if placed.entries:
            for entry in placed.entries.values():
                self.records.append(NewRecord(entry, import_id, as_stored(call.spans)))
            self.intake.rows_with_two += len(placed.entries) - 1
        elif placed.why_none == INTERNAL:
            self.intake.pass_over("it was to an extension")
        elif self.keeper.add(call, placed, import_id):
            self.counts[_LISTED[placed.why_none]] += 1
            if len(self.unknown_callers) <= _MOST_NAMED and placed.why_none == UnmatchedCall.Cause.UNKNOWN:
                self.unknown_callers[self.keeper.number(placed)] = None
        else:
            self.intake.pass_over("staff have dismissed such calls")

    def _add_to_records(self, call: WholeCall, placed: Placed, ends: list[tuple[bool, _Stored]]) -> None:
        """Deal with a call that has records already: lengthen them if the file has more of it."""
        if len(ends) == 1 and ends[0][1].spans == call.spans and placed.entries.keys() <= {ends[0][0]}:
            self.counts[_KNOWN] += 1  # As is most of a file that has grown.
            return
        records = [record for _inbound, record in ends]
        stored_spans = union(chain.from_iterable(record.spans for record in records))
        spans = stored_spans
        if not any(record.voiding_id for record in records) and adds_to(stored_spans, call.spans):
            if any(record.service_is_undone for record in records):
                self.counts["left for a later import, as its service is undone"] += 1
                return
            spans = union(stored_spans + call.spans)
            self._check_pauses(call, spans)
        starts_earlier = spans[0][0] < stored_spans[0][0]
        # A record with no import is from a release that stored each row apart, and keeps its service and number.
        if starts_earlier and all(record.import_id for record in records):
            for inbound, record in ends:
                self.intake.replace(record.id, reference(self.source.pk, call.id, inbound))
            self._add_again(call._replace(spans=spans))
            return

        ends_counted = 0
        for inbound in (False, True):
            own = [record for its_end, record in ends if its_end == inbound]
            if own:
                # That release left out an incoming call's later rows, and such a call costs the same at any length.
                stands = spans == stored_spans or (inbound and not any(record.import_id for record in own))
                if not stands:
                    self._lengthen(call, spans, own, inbound)
                self.counts[_KNOWN if stands else _LONGER] += 1
            elif inbound in placed.entries and call.spans == spans:  # Its number was given to a service since.
                self.records.append(NewRecord(placed.entries[inbound], self.file.import_id, as_stored(spans)))
            else:
                continue
            ends_counted += 1
        self.intake.rows_with_two += ends_counted - 1

    def _lengthen(self, call: WholeCall, spans: Spans, records: list[_Stored], inbound: bool) -> None:
        """Put one record that lasts for `spans` in place of those for one end of a call."""
        new_reference = reference(self.source.pk, call.id, inbound)
        for record in records:
            self.intake.replace(record.id, new_reference)
        first = min(records, key=lambda record: record.started_at)
        when = datetime.fromtimestamp(spans[0][0], UTC)
        what = first.type, seconds_in(spans), first.kbps, first.zone, 1, first.other_number
        entry = call.line, new_reference, first.service_code, when, *what
        self.records.append(NewRecord(entry, self.file.import_id, as_stored(spans), counted=False))

    def _add_to_unmatched(self, call: WholeCall, kept: _Kept) -> None:
        """Deal with a call that is already kept as unmatched: lengthen it if the file has more of it."""
        if not adds_to(kept.spans, call.spans):
            self.counts[_KNOWN] += 1
            return
        spans, row = union(kept.spans + call.spans), UnmatchedCall.objects.filter(pk=kept.id)
        if spans[0][0] < kept.spans[0][0] and not kept.is_dismissed:  # Its first row decides who pays.
            row.delete()
            self._add_again(call._replace(spans=spans))
            return
        self._check_pauses(call, spans)
        started_at = datetime.fromtimestamp(spans[0][0], UTC)
        row.update(started_at=started_at, seconds=seconds_in(spans), spans=as_stored(spans))
        self.counts[_LONGER] += 1

    def _add_again(self, call: WholeCall) -> None:
        [placed] = self.payers.place([call])
        self._add(call, placed)

    def _check_pauses(self, call: WholeCall, spans: Spans) -> None:
        """Refuse to join rows that cannot be one call, as when a matching takes a row's number for its id."""
        if any(start - end > _LONGEST_PAUSE for (_, end), (start, _) in pairwise(spans)):
            cause = f"{call.id} is also the id of a call on another day. Each call needs an id of its own."
            self.file.problems.append(Problem(call.line, "", cause))

    def finish(self) -> Summary:
        summary = self.intake.finish()
        if not self.unknown_callers:
            return summary
        named = [codes.with_hyphens(number) for number in self.unknown_callers][:_MOST_NAMED]
        if len(self.unknown_callers) > _MOST_NAMED:
            named.append("others")
        sentence = f"Unrated usage now has calls from {listed(named)}."
        return Summary(summary.counts, summary.warnings, total=sentence)
