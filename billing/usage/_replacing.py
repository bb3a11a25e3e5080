"""Voids many usage records at once, so that others can take their places."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from django.db.models import CharField, Value
from django.db.models.functions import Cast, Concat, Left
from django.utils import timezone

from accounts import locks
from billing.models import UnratedUsage, UsageRecord, UsageVoiding
from billing.queries import last_invoice
from billing.usage._marks import mark_accounts
from common import bulk
from common.history import Audit
from common.tables.reader import ROWS_PER_BATCH
from orders.models import Tenure

_VOIDING_FIELDS = ("record", "replaced_by", "replaced_in", "reason", "last_invoice", "created_by", "created_at")


def free_references(record_ids: list[int]) -> None:
    """Put `~` and its number after each record's id, so that another record can have the id."""
    freed = Concat(Left("reference", 80), Value("~"), Cast("pk", CharField()))
    UsageRecord.objects.filter(pk__among=record_ids).update(reference=freed)


def first_reference(freed: str, replaced_by: str) -> str:
    """Return the id that a record had before it was freed. One that was cut short is its replacement's id."""
    kept = freed.rpartition("~")[0]
    return replaced_by if replaced_by.startswith(kept) else kept


def void_all(replaced_by: Mapping[int, str], audit: Audit, import_id: int | None = None) -> None:
    """Void records, given by their numbers, each with the id of the record that an import stored instead, or blank."""
    since: dict[int, date] = {}
    for ids in bulk.chunks(replaced_by, ROWS_PER_BATCH):
        for account, day in _accounts_and_days(ids):
            since[account] = min(day, since.get(account, day))
    locks.lock(since)
    shared = import_id, audit.reason[:200], last_invoice(), audit.user_id, timezone.now()
    for ids in bulk.chunks(replaced_by, ROWS_PER_BATCH):
        standing = list(UsageRecord.objects.filter(pk__among=ids, voiding=None).values_list("pk", flat=True))
        bulk.insert(UsageVoiding, _VOIDING_FIELDS, [(pk, replaced_by[pk], *shared) for pk in standing])
        UnratedUsage.objects.filter(pk__among=ids).delete()
    mark_accounts(since, "corrected usage records")


def _accounts_and_days(record_ids: list[int]) -> set[tuple[int, date]]:
    """Return the account that each record is billed to, with the record's day."""
    days = defaultdict(set)
    for service, day in UsageRecord.objects.filter(pk__among=record_ids).values_list("service", "day"):
        days[service].add(day)
    found = set()
    tenures = Tenure.objects.filter(service__among=days).values_list("service", "account", "starts_on", "ends_on")
    for service, account, starts_on, ends_on in tenures:
        found |= {(account, day) for day in days[service] if (starts_on or date.min) <= day < (ends_on or date.max)}
    return found
