"""Undoes an import of services."""

from collections import Counter, defaultdict
from collections.abc import Collection

from django.db.models import QuerySet

from billing.models import Adjustment, InvoiceLine, Outage, UsageRecord
from billing.models.unrated import SHOWN_TO_CUSTOMERS
from billing.queries import last_invoice
from billing.undoing.kind import some_of
from common import bulk
from common.errors import Refused
from common.history import Audit
from common.models import ImportRecord
from orders.importing import removing
from orders.importing.returning import CAUSE
from orders.models import BillingMark, RoutingPlan, Service, Tenure


def _stored(record: ImportRecord) -> QuerySet[Service]:
    # Not by `after_id`: a service that came back from an earlier undo has its old id.
    return Service.objects.filter(stored_by=record).order_by()


def check(record: ImportRecord, service_ids: Collection[int]) -> list[str]:
    services = _stored(record).filter(pk__among=service_ids)
    removing.require_no_orders(services)
    notes = []
    if routed := _codes(RoutingPlan.objects.filter(service__in=services)):
        notes.append(
            f"Routing stops for {some_of(routed)}. A plan comes back with its service, unless the mended file changes "
            "the account or the offering. In that case, export the plan first."
        )
    if adjusted := _codes(Adjustment.objects.filter(service__in=services, line=None)):
        notes.append(f"Staff's own credits and charges for {some_of(adjusted)} stay on their accounts.")
    return notes


def _codes(rows: QuerySet[RoutingPlan] | QuerySet[Adjustment]) -> list[str]:
    return list(rows.order_by("service__code").values_list("service__code", flat=True).distinct())


def services_left(record: ImportRecord) -> set[int]:
    return set(_stored(record).values_list("pk", flat=True))


def named(record: ImportRecord, codes: Collection[str]) -> set[int]:
    """Return the ids of the import's services that have these codes, or raise Refused if it lacks any."""
    wanted = {code.strip().upper() for code in codes}
    found = dict(_stored(record).filter(code__among=wanted).values_list("code", "pk"))
    if missing := sorted(wanted - found.keys()):
        raise Refused(f"{record} has no service {some_of(missing)} left to undo.")
    return set(found.values())


def remove(record: ImportRecord, service_ids: Collection[int], audit: Audit) -> Counter[str]:
    services = _stored(record).filter(pk__among=service_ids)
    removing.require_no_orders(services)  # One may have come since the undo began.
    ids = list(services.values_list("pk", flat=True))
    marks = set(Tenure.objects.filter(service__among=ids).values_list("account", "service__bill_from"))
    lines = InvoiceLine.objects.filter(invoice__account__among={account for account, _ in marks}, service__among=ids)
    counts = Counter(
        {
            "services removed": len(ids),
            "of them invoiced, and so corrected": lines.values("service").distinct().count(),
            "usage records kept for the mended file": UsageRecord.objects.filter(
                service__among=ids, voiding=None
            ).count(),
            "outages kept for the mended file": Outage.objects.filter(service__among=ids).count(),
        }
    )
    # The mended service may rate these, or fail to rate others. That must not change what old invoices list.
    unlisted = defaultdict(list)
    for service_id, pk in (
        UsageRecord.objects.filter(service__among=ids).exclude(SHOWN_TO_CUSTOMERS).values_list("service", "pk")
    ):
        unlisted[service_id].append(pk)
    removing.remove(ids, record, audit, last_invoice=last_invoice(), unlisted_usage=unlisted)
    bulk.insert(BillingMark, ["account", "since", "cause"], [(*mark, CAUSE) for mark in sorted(marks)])
    return counts
