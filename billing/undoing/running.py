"""Previews and carries out an undo, a chunk of accounts at a time.

Each chunk is one transaction that locks its accounts, as a bill run's does, so an invoice sees all of an account's undo
or none of it. An undo that stops part of the way is finished by running it again.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.utils import timezone

from accounts import locks
from billing.models import UsageSource
from billing.runs.draft_invoices import draft_invoices
from billing.undoing import outages, services, usage
from billing.undoing.kind import Kind, some_of
from common import bulk, models, progress
from common.errors import Refused
from common.history import Audit
from common.models import ImportRecord
from common.money import show_cents
from common.tables.importer import Summary, take_turn
from common.words import counted, listed, long_date
from orders.models import Service, Tenure
from tariffs import snapshot

KINDS: dict[str, Kind] = {"services": services, "usage": usage, "outages": outages}
ACCOUNTS_PER_CHUNK = 200
_UNMATCHED = "calls with no service removed"


class CannotUndo(Refused):
    """The import is of a kind that cannot be undone, or has been undone already."""


@dataclass
class AccountChange:
    """How an undo changes what an account's next invoice would be today, in cents and with taxes."""

    corrected: int = 0
    """In corrections of issued invoices."""
    not_invoiced: int = 0

    @property
    def cents(self) -> int:
        return self.corrected + self.not_invoiced


@dataclass
class Preview:
    """What an undo would do. The figures cover `services_seen` of the import's `services`."""

    services: int
    warnings: list[str]
    services_seen: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    changes: dict[str, AccountChange] = field(default_factory=lambda: defaultdict(AccountChange))
    """By account code."""

    def largest_changes(self) -> list[tuple[str, AccountChange]]:
        changed = [(code, change) for code, change in self.changes.items() if change != AccountChange()]
        return sorted(changed, key=lambda pair: (-abs(pair[1].cents), pair[0]))

    @property
    def total(self) -> str:
        """A sentence about the money."""
        corrected = [change.corrected for change in self.changes.values() if change.corrected]
        if not corrected:
            return "No issued invoice needs a correction."
        accounts = counted(len(corrected), "account")
        return f"Corrections on the next invoices of {accounts} change by {show_cents(sum(corrected))}."

    def __str__(self) -> str:
        return f"{in_words(self.counts)} {self.total}"


def in_words(counts: Counter[str]) -> str:
    """Return an undo's counts as a sentence."""
    return str(Summary(+counts)) if +counts else "It stored nothing that is still here."


def done_so_far(record: ImportRecord) -> Counter[str]:
    return Counter(dict(record.undo_counts))


def preview(
    record: ImportRecord,
    audit: Audit,
    today: date,
    *,
    only: Collection[str] = (),
    seconds: float | None = None,
) -> Preview:
    """Undo each chunk and roll it back, and return what happened.

    `only` has the codes for `undo_services`. It stops after the chunk that passes `seconds`.
    """
    kind = _kind_of(record)
    service_ids = _named(record, only) if only else kind.services_left(record)
    found = Preview(len(service_ids), [*kind.check(record, service_ids), *_later_imports(record)])
    if record.kind == "usage" and (calls := usage.unmatched_calls(record).count()):
        found.counts[_UNMATCHED] = calls
    for chunk in _chunks(service_ids, _deadline(seconds)):
        with transaction.atomic():
            account_ids = _lock(record, chunk)
            _add_pending(found, account_ids, today, sign=-1)
            found.counts.update(kind.remove(record, chunk, audit))
            _add_pending(found, account_ids, today, sign=1)
            transaction.set_rollback(True)
        found.services_seen += len(chunk)
    return found


def undo(record: ImportRecord, audit: Audit, *, seconds: float | None = None) -> list[str]:
    """Undo an import, or carry on with an undo that has begun, and return the warnings that its preview gives.

    The audit's reason is kept on the record. With `seconds`, it stops after the chunk that passes them, and
    `record.undone_at` says whether it finished.
    """
    deadline = _deadline(seconds)
    warnings = _begin(record, audit)
    kind = KINDS[record.kind]
    audit = Audit(audit.user_id, f"{record} was undone: {record.undo_reason}")
    # Rows may pass to another service meanwhile, so it goes on until it finds none.
    while service_ids := _left_or_finish(record, kind):
        done = 0
        for chunk in _chunks(service_ids, deadline):
            with transaction.atomic():
                _lock(record, chunk)
                counts = done_so_far(record)
                counts.update(kind.remove(record, chunk, audit))
                record.undo_counts = list(counts.items())
                record.save(update_fields=["undo_counts"])
            done += len(chunk)
        if done < len(service_ids):
            break
    return warnings


@transaction.atomic
def undo_services(record: ImportRecord, codes: Collection[str], audit: Audit) -> Summary:
    """Undo only some of an import's services, in one transaction. The rest stay, and can be undone later."""
    _take_turns(record)
    _kind_of(record)
    _require_reason(audit)
    service_ids = _named(record, codes)
    _lock(record, service_ids)
    warnings = services.check(record, service_ids)
    counts = services.remove(record, service_ids, Audit(audit.user_id, f"{record} was undone in part: {audit.reason}"))
    return Summary(+counts, warnings)


def _named(record: ImportRecord, codes: Collection[str]) -> set[int]:
    if record.kind != "services":
        raise CannotUndo(f"{record} is of {record.kind}. Only an import of services can be undone in part.")
    return services.named(record, codes)


def _require_reason(audit: Audit) -> None:
    if not audit.reason.strip():
        raise Refused("Say why the import is being undone.")


def _kind_of(record: ImportRecord) -> Kind:
    """Return what undoes this import, or raise CannotUndo."""
    if record.kind not in KINDS:
        raise CannotUndo(f"{record} is of {record.kind}. Only an import of {listed(KINDS, 'or')} can be undone.")
    if record.undone_at:
        raise CannotUndo(
            f"{record} was undone on {long_date(timezone.localdate(record.undone_at))} by {record.undone_by}."
        )
    return KINDS[record.kind]


@transaction.atomic
def _begin(record: ImportRecord, audit: Audit) -> list[str]:
    """Check that the import can be undone, record who is doing that and why, and return any warnings."""
    _take_turns(record)
    kind = _kind_of(record)
    _require_reason(audit)
    warnings = [*kind.check(record, kind.services_left(record)), *_later_imports(record)]
    if not record.undone_by_id:
        record.undone_by_id, record.undo_reason = audit.user_id, audit.reason
        # These go first, so that none of them finds a service while the rest is being undone.
        if record.kind == "usage" and (calls := bulk.delete(usage.unmatched_calls(record))):
            record.undo_counts = [(_UNMATCHED, calls)]
        record.save(update_fields=["undone_by", "undo_reason", "undo_counts"])
    return warnings


@transaction.atomic
def _left_or_finish(record: ImportRecord, kind: Kind) -> set[int]:
    """Return the services that are still to do. If there are none, record that the undo has finished."""
    _take_turns(record)
    service_ids = kind.services_left(record)
    if not service_ids and not record.undone_at:
        record.undone_at = timezone.now()
        record.save(update_fields=["undone_at"])
    return service_ids


def _deadline(seconds: float | None) -> float | None:
    return None if seconds is None else time.monotonic() + seconds


def _chunks(service_ids: Collection[int], deadline: float | None) -> Iterator[list[int]]:
    """Yield the services in chunks that each hold whole accounts, until the deadline. There is always a first."""
    owners = dict(Tenure.objects.filter(service__among=service_ids, ends_on=None).values_list("service", "account"))
    by_account = defaultdict(list)
    for pk in service_ids:
        by_account[owners.get(pk, -pk)].append(pk)  # An undone service has no owner, and stands alone.
    with progress.step("Going through services", len(service_ids)) as step:
        for account_ids in bulk.chunks(sorted(by_account), ACCOUNTS_PER_CHUNK):
            chunk = [pk for account_id in account_ids for pk in by_account[account_id]]
            yield chunk
            step.advance(len(chunk))
            if deadline is not None and time.monotonic() >= deadline:
                return


def _take_turns(record: ImportRecord) -> None:
    """Make imports and other undos wait until the transaction ends, and read the record afresh."""
    for kind in KINDS:
        take_turn(kind)
    record.refresh_from_db()


def _lock(record: ImportRecord, service_ids: Collection[int]) -> set[int]:
    """Take every lock that a chunk needs, and return the ids of the accounts that have had its services."""
    _take_turns(record)
    if record.kind == "services":
        models.Counter.take("daily job", 1)  # It writes notices for the terms that are about to go.
    holders = Tenure.objects.filter(service__among=service_ids).values_list("account", flat=True)
    locked: set[int] = set()
    while missing := set(holders.all()) - locked:  # A transfer may land while this waits for the seller.
        locks.lock(missing)
        locked |= missing
    # After the accounts, as an order takes them.
    list(Service.objects.filter(pk__among=service_ids).select_for_update(no_key=True).order_by("pk").values_list("pk"))
    return locked


def _add_pending(found: Preview, account_ids: Collection[int], today: date, sign: int) -> None:
    """Add to a preview, or take from it, what these accounts' next invoices would hold today."""
    for draft in draft_invoices(snapshot.current(), account_ids, today, even_if_invoiced=True):
        change = found.changes[draft.code]
        for line in draft.lines:
            if line.corrects:
                change.corrected += sign * line.charge.cents
            else:
                change.not_invoiced += sign * line.charge.cents
        if draft.error and sign > 0:
            found.warnings.append(f"The amounts for {draft.code} cannot be worked out: {draft.error}")


def _later_imports(record: ImportRecord) -> list[str]:
    """Warn of later imports that may have passed over this one's rows as already known."""
    later = ImportRecord.objects.filter(kind=record.kind, pk__gt=record.pk, undone_by=None).order_by("pk")
    # Two sources never share a call. A name that no source has any more may be any of them, renamed.
    sources = {None, *UsageSource.objects.values_list("name", flat=True)}
    own = record.options.get("source")
    others = sources - {own} if own in sources else set()
    overlapping = [
        pk
        for pk, counts, options in later.values_list("pk", "counts", "options")
        if dict(counts).get("already known") and options.get("source") not in others
    ]
    if not overlapping:
        return []
    return [
        f"Later files had rows that were already known: import {some_of(overlapping)}. "
        "Any of those rows that this import stored will go. To keep them, import the later files again afterwards."
    ]
