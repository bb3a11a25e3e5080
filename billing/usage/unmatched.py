"""Keeps the calls that no service pays for, and makes usage records of them once one does."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from django.db import transaction
from django.db.models import QuerySet

from billing.models import UnmatchedCall, UsageDecision, UsageSource
from billing.usage._joining import WholeCall
from billing.usage._payers import INTERNAL, Payers, Placed
from billing.usage._spans import as_stored, from_stored, seconds_in
from billing.usage.intake import Intake, NewRecord
from common import bulk
from common.errors import Refused
from common.tables.importer import take_turn
from common.tables.problems import Findings
from common.tables.reader import ROWS_PER_BATCH
from orders.models import Service, TelephoneNumber
from tariffs import snapshot
from tariffs.provisions.usage import VolumeTiers

_FIELDS = (
    "source",
    "call_id",
    "caller",
    "called",
    "started_at",
    "seconds",
    "spans",
    "cause",
    "number",
    "called_number",
    "decision",
    "stored_by",
)


class Keeper:
    """Stores one source's unmatched calls. Call `add` with each, and `save` after each batch."""

    def __init__(self, source: UsageSource) -> None:
        self.source = source
        self.standing = UsageDecision.standing()
        self._rows: list[tuple[object, ...]] = []

    def add(self, call: WholeCall, placed: Placed, import_id: int | None) -> bool:
        """Keep a call. Return whether it is listed for staff, as it is unless they have dismissed its like for good."""
        number, cause, spans = self.number(placed), placed.why_none, call.spans
        decision = self.standing.covering(cause, number) if self.standing else None
        written = self.source.pk, call.id, call.caller, call.called
        when = datetime.fromtimestamp(spans[0][0], UTC), seconds_in(spans), as_stored(spans)
        self._rows.append((*written, *when, cause, number, placed.called.ten_digits, decision, import_id))
        return decision is None

    def number(self, placed: Placed) -> str:
        """Return what a call is listed under. An extension means nothing without the name of its switch."""
        return placed.caller.ten_digits or f"{placed.caller.text or 'no number'} at {self.source.name}"

    def save(self) -> None:
        if self._rows:
            bulk.insert(UnmatchedCall, _FIELDS, self._rows)
        self._rows = []


def waiting() -> QuerySet[UnmatchedCall]:
    """Return the unmatched calls that staff have not dismissed."""
    return UnmatchedCall.objects.filter(decision=None)


def match_waiting_calls() -> None:
    """Make usage records of the waiting calls whose numbers have since been given to services."""
    if not waiting().exists():
        return
    routing = [tariff.id for tariff in snapshot.current() if tariff.has(VolumeTiers)]
    pay_for_calls_made = TelephoneNumber.objects.exclude(service__offering__in=routing).values("number")
    pay_for_calls_received = TelephoneNumber.objects.filter(service__offering__in=routing).values("number")
    # Naming the causes leads to the index. The number called has none, and is found sooner by a plain scan.
    by_caller = waiting().filter(cause__in=UnmatchedCall.Cause.values, number__in=pay_for_calls_made)
    by_called = UnmatchedCall.objects.filter(called_number__in=pay_for_calls_received).exclude(decision__isnull=False)
    for matched in [by_caller, by_called] if pay_for_calls_received.exists() else [by_caller]:
        if matched.exists():  # Otherwise a bill run would wait for an import, to no purpose.
            look_again(matched)


@transaction.atomic
def look_again(calls: QuerySet[UnmatchedCall]) -> None:
    """Read waiting calls by their source's present settings, and make records of those that a service now pays for."""
    take_turn("usage")
    intake = Intake(Findings(), compare=False)
    for source in UsageSource.objects.all():
        payers, keeper = Payers(source, intake.tracks), Keeper(source)
        for batch in _batches(calls.filter(source=source)):
            records, changed = [], []
            whole_calls = [as_whole_call(call) for call in batch]
            for old, call, placed in zip(batch, whole_calls, payers.place(whole_calls), strict=True):
                as_listed = placed.why_none, keeper.number(placed), placed.called.ten_digits
                if placed.entries:
                    records += [NewRecord(entry, old.stored_by_id, old.spans) for entry in placed.entries.values()]
                elif as_listed == (old.cause, old.number, old.called_number):
                    continue
                elif placed.why_none != INTERNAL:
                    keeper.add(call, placed, old.stored_by_id)
                changed.append(old.pk)
            UnmatchedCall.objects.filter(pk__among=changed).delete()
            keeper.save()
            intake.store(records)
    intake.finish()


def charge_to(calls: QuerySet[UnmatchedCall], service: Service) -> int:
    """Make usage records of waiting calls, as calls that this service made. Return how many there were."""
    intake, count = Intake(Findings(), compare=False), 0
    intake.tracks.load({service.code})
    for source in UsageSource.objects.all():
        payers = Payers(source, intake.tracks)
        for batch in _batches(calls.filter(source=source)):
            records = []
            for old in batch:
                call = as_whole_call(old)
                if payers.pays_for_inbound(service.code, call):
                    raise Refused(
                        f"{service} pays only for calls that it receives. Give it the number that was called."
                    )
                entry = payers.entry(call, service.code, payers.plan.called(call.called), inbound=False)
                records.append(NewRecord(entry, old.stored_by_id, old.spans))
            UnmatchedCall.objects.filter(pk__among=[old.pk for old in batch]).delete()
            intake.store(records)
            count += len(batch)
    intake.finish()
    return count


def as_whole_call(call: UnmatchedCall) -> WholeCall:
    spans = from_stored(call.started_at, call.seconds, call.spans)
    return WholeCall(0, call.call_id, call.caller, call.called, spans, [])


def _batches(calls: QuerySet[UnmatchedCall]) -> Iterator[Sequence[UnmatchedCall]]:
    """Yield the calls a batch at a time. Their ids are read first, since the caller changes the table as it goes."""
    for ids in bulk.chunks(list(calls.order_by("pk").values_list("pk", flat=True)), ROWS_PER_BATCH):
        yield list(UnmatchedCall.objects.filter(pk__among=ids).order_by("pk"))
