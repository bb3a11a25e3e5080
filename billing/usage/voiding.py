"""Voids a usage record that was wrong."""

from django.db import transaction

from accounts import locks
from billing.models import UnratedUsage, UsageRecord, UsageVoiding
from billing.queries import last_invoice
from billing.usage._marks import mark_accounts
from common.errors import Refused
from common.history import Audit
from orders.models import Tenure


@transaction.atomic
def void(record: UsageRecord, audit: Audit) -> None:
    """Strike out a record. Whatever was billed for it is given back on the account's next invoice."""
    # A service whose import was undone has no owner.
    owners = list(Tenure.objects.on(record.day).filter(service=record.service_id).values_list("account", flat=True))
    locks.lock(owners)
    if UsageVoiding.objects.filter(record=record).exists():
        raise Refused(f"{record} is already void.")
    UsageVoiding.objects.create(
        record=record, reason=audit.reason, last_invoice=last_invoice(), created_by_id=audit.user_id
    )
    UnratedUsage.objects.filter(record=record).delete()
    mark_accounts(dict.fromkeys(owners, record.day), "a mistaken usage record")
