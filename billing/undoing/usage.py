"""Undoes an import of usage.

A record that no invoice lists is deleted. One that an invoice may list is voided, and gives up its id for the mended
file to use. A call that the import made longer goes back to what it was.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from copy import copy
from datetime import date

from django.db.models import CharField, Exists, Max, Min, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat, Left
from django.utils import timezone

from billing.models import Invoice, UnmatchedCall, UnratedUsage, UsageRecord, UsageVoiding
from billing.models.unrated import SHOWN_TO_CUSTOMERS
from billing.queries import last_invoice
from billing.undoing.kind import some_of
from billing.usage._marks import mark_accounts
from billing.usage._replacing import first_reference
from billing.usage.intake import Intake, NewRecord
from common import bulk
from common.history import Audit
from common.models import ImportRecord
from common.tables.problems import Findings
from orders.models import Service, Tenure, UndoneService

_RETIRED = Concat(Value("undone "), Cast("pk", CharField()), Value(": "), output_field=CharField())
"""Goes before the id of a record that is kept only for its invoices."""


def _not_retired(records: QuerySet[UsageRecord]) -> QuerySet[UsageRecord]:
    return records.exclude(Q(reference__startswith="undone ") & Q(reference__startswith=_RETIRED))


def _stored(record: ImportRecord) -> QuerySet[UsageRecord]:
    return _not_retired(UsageRecord.objects.filter(stored_by=record, pk__gt=record.after_id))


def _to_bring_back(record: ImportRecord) -> QuerySet[UsageRecord]:
    """Return the records that this or another undone import replaced, and whose replacements have gone."""
    undone = ImportRecord.objects.filter(Q(pk=record.pk) | Q(undone_by__isnull=False))
    voidings = UsageVoiding.objects.filter(replaced_in__in=undone)
    voidings = voidings.exclude(Exists(UsageRecord.objects.filter(reference=OuterRef("replaced_by"))))
    return _not_retired(UsageRecord.objects.filter(pk__in=voidings.values("record")))


def unmatched_calls(record: ImportRecord) -> QuerySet[UnmatchedCall]:
    """Return the import's calls that have no service. No account's chunk has them."""
    return UnmatchedCall.objects.filter(stored_by=record)


def check(record: ImportRecord, service_ids: Collection[int]) -> list[str]:
    notes = []
    replaced = UsageVoiding.objects.filter(
        replaced_in__gt=record.pk, replaced_in__undone_by=None, record__stored_by=record
    )
    if later := sorted(set(replaced.values_list("replaced_in", flat=True))):
        notes.append(
            f"Some of its calls were made longer by import {some_of(later)}, and those stay, whole. "
            "If this file's part of them is wrong, undo that too, and import both files again."
        )
    if dict(record.counts).get("known, and now longer"):
        notes.append(
            "It made some calls longer, and they are put back as they were. Any that had no service then stays long, "
            "until the import that first stored it is undone too."
        )
    return notes


def services_left(record: ImportRecord) -> set[int]:
    service_ids = set(_stored(record).values_list("service", flat=True).distinct())
    return service_ids.union(_to_bring_back(record).values_list("service", flat=True))


def remove(record: ImportRecord, service_ids: Collection[int], audit: Audit) -> Counter[str]:
    counts = _take_away(_stored(record), service_ids, audit)
    replaced = list(_to_bring_back(record).filter(service__among=service_ids).select_related("service", "voiding"))
    if replaced:
        intake = Intake(Findings(), compare=False)
        intake.store([_copy_of(old) for old in replaced if not old.service.undone])
        intake.finish()
        # Intake knows only standing services. The import that brings one back has all its usage rated.
        bulk.save_new(UsageRecord, [_plain_copy_of(old) for old in replaced if old.service.undone])
        originals = UsageRecord.objects.filter(pk__among=[old.pk for old in replaced])
        counts["calls put back as they were"] = _retire(originals, last_invoice(), audit)
    return counts


def _copy_of(old: UsageRecord) -> NewRecord:
    """Return a replaced record as it was first stored. A voiding is never deleted, so the record itself stays void."""
    reference = first_reference(old.reference, old.voiding.replaced_by)
    what = old.type, old.seconds, old.kbps, old.zone, old.exact_quantity, old.other_number
    return NewRecord((0, reference, old.service.code, old.started_at, *what), old.stored_by_id, old.spans)


def _plain_copy_of(old: UsageRecord) -> UsageRecord:
    record = copy(old)
    record.reference = first_reference(old.reference, old.voiding.replaced_by)
    return record


def _take_away(records: QuerySet[UsageRecord], service_ids: Collection[int], audit: Audit) -> Counter[str]:
    """Delete or retire those of the records that belong to these services, and mark their accounts for billing."""
    theirs = records.filter(service__among=service_ids)
    first_days = dict(theirs.values_list("service").annotate(Min("day")))
    voided, latest = 0, last_invoice()
    undone_before = _undone_before(first_days)
    for (last_usage_id, until), invoiced_ids in _invoiced_up_to(first_days, undone_before).items():
        reached = records.filter(service__among=invoiced_ids, pk__lte=last_usage_id, day__lt=until)
        voided += _retire(reached.filter(SHOWN_TO_CUSTOMERS), latest, audit)
        # What is unrated now may have been rated, and listed, before its service was undone.
        for service_id in undone_before.keys() & set(reached.values_list("service", flat=True).distinct()):
            last_to_list = max(former.last_invoice for former in undone_before[service_id])
            voided += _retire(reached.filter(service=service_id), last_to_list, audit)
    # Staff may have voided a record that was never invoiced, and a voiding is never deleted.
    removed = _retire(theirs.filter(Exists(UsageVoiding.objects.filter(record=OuterRef("pk")))), latest, audit)
    bulk.delete(UnratedUsage.objects.filter(record__in=theirs))
    removed += bulk.delete(theirs)

    since: dict[int, date] = {}
    tenures = Tenure.objects.filter(service__among=first_days).values_list("service", "account", "ends_on")
    for service_id, account_id, ends_on in tenures:
        day = first_days[service_id]
        if not ends_on or day < ends_on:
            since[account_id] = min(day, since.get(account_id, day))
    mark_accounts(since, "mistaken usage records")
    return Counter({"usage records removed": removed, "invoiced records voided and corrected": voided})


def _undone_before(service_ids: Collection[int]) -> dict[int, list[UndoneService]]:
    """Return the undone services whose usage each of these has. Their invoices still list it."""
    ids_by_code = defaultdict(list)
    for pk, code in Service.with_undone.filter(pk__among=service_ids).values_list("pk", "code"):
        ids_by_code[code].append(pk)
    found = defaultdict(list)
    undone = UndoneService.objects.filter(service__code__among=ids_by_code).select_related("service")
    for former in undone.defer("facts_data", "unlisted_usage"):
        for pk in ids_by_code[former.service.code]:
            found[pk].append(former)
    return dict(found)


def _invoiced_up_to(
    service_ids: Collection[int], undone_before: Mapping[int, list[UndoneService]]
) -> dict[tuple[int, date], list[int]]:
    """Group services by how far invoices have got with their usage: the last record's id, and the first day not rated.

    Every account that has had a service counts, so a record may be kept that need not be, and never the reverse.
    """
    holders = set(Tenure.objects.filter(service__among=service_ids).values_list("service", "account"))
    for pk, formers in undone_before.items():
        holders.update((pk, former.account_id) for former in formers)
    invoices = Invoice.objects.filter(account__among={account_id for _, account_id in holders}).order_by()
    latest = invoices.values_list("account").annotate(Max("last_usage_id"), Max("period_start"))
    reached = {account_id: (last_usage_id, until) for account_id, last_usage_id, until in latest}
    groups = defaultdict(list)
    for service_id, account_id in holders:
        if account_id in reached:
            groups[reached[account_id]].append(service_id)
    return groups


def _retire(records: QuerySet[UsageRecord], last_to_list: int, audit: Audit) -> int:
    """Void the records that are not void yet, free the ids of all of them, and return how many there were.

    Invoices up to the number `last_to_list` go on listing them.
    """
    shared = audit.reason[:200], last_to_list, audit.user_id, timezone.now()
    columns = ["record", "reason", "last_invoice", "created_by", "created_at"]
    count = 0
    for ids in bulk.chunks(list(records.values_list("pk", flat=True)), 50_000):
        void = set(UsageVoiding.objects.filter(record__among=ids).values_list("record", flat=True))
        bulk.insert(UsageVoiding, columns, ((pk, *shared) for pk in ids if pk not in void))
        bulk.delete(UnratedUsage.objects.filter(record__among=ids))
        freed = Left(Concat(_RETIRED, "reference", output_field=CharField()), 100)
        count += UsageRecord.objects.filter(pk__among=ids).update(reference=freed)
    return count
