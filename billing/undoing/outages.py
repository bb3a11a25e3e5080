"""Undoes an import of outages."""

from collections import Counter
from collections.abc import Collection
from datetime import date

from django.db.models import QuerySet

from billing.models import Outage
from billing.undoing.kind import some_of
from billing.usage.outages import accounts_affected
from common import bulk
from common.history import Audit
from common.models import ImportRecord
from orders import queries
from orders.models import BillingMark
from tariffs import snapshot


def _stored(record: ImportRecord) -> QuerySet[Outage]:
    return Outage.objects.filter(stored_by=record, pk__gt=record.after_id).order_by()


def check(record: ImportRecord, service_ids: Collection[int]) -> list[str]:
    changes = Outage.history.filter(id__in=_stored(record).values("pk"), history_type="~")
    edited = _stored(record).filter(pk__in=changes.values("id")).order_by("reference")
    references = list(edited.values_list("reference", flat=True))
    return [f"Changes made since the import go too: {some_of(references)}."] if references else []


def services_left(record: ImportRecord) -> set[int]:
    return set(_stored(record).values_list("service", flat=True).distinct())


def remove(record: ImportRecord, service_ids: Collection[int], audit: Audit) -> Counter[str]:
    outages = _stored(record).filter(service__among=service_ids)
    timelines = queries.timelines(snapshot.current(), service_ids)
    earliest: dict[int, date] = {}
    for service_id, started_at in outages.values_list("service", "started_at"):
        if service_id in timelines:  # An undone service has none, and earns no credit.
            for account_id, since in accounts_affected(timelines[service_id], started_at):
                earliest[account_id] = min(since, earliest.get(account_id, since))
    marks = [(account_id, since, "a mistaken outage report", True) for account_id, since in earliest.items()]
    bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], marks)
    return Counter({"outages removed": bulk.delete(outages, audit)})
