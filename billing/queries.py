"""Reads what bills are worked out from, for many accounts in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from typing import TypeVar

from billing.models import Adjustment, Exemption, InvoiceLine, Outage, Surcharge, UsageRecord
from billing.rating.charges_due import BillingInputs
from billing.rating.credits import AdjustmentFact, OutageFact
from billing.rating.difference import Billed
from billing.rating.meter import Record
from billing.rating.surcharges import ExemptionFact, SurchargeFact
from common.money import shortest
from orders import queries
from orders.charges.charge import Charge, Subject
from tariffs.catalog import Catalog

K = TypeVar("K")

SUBJECT_FIELDS = ("service", "period_start", "kind", "element", "variant", "order")
CHARGE_FIELDS = ("description", "amount_cents", "arithmetic", "paragraph", "revision")


def billing_inputs(
    catalog: Catalog, account_ids: Collection[int], offerings: Collection[int] | None = None
) -> dict[int, BillingInputs]:
    """Without usage or outages: see `with_usage`."""
    timelines = queries.timelines_by_account(catalog, account_ids, offerings)
    loose = queries.charges_without_service(catalog, account_ids)
    adjustments, exemptions = defaultdict(list), defaultdict(list)
    for row in Adjustment.objects.filter(account__among=account_ids).select_related("line").order_by("pk"):
        against = subject_of(row.line) if row.line else None
        adjustments[row.account_id].append(
            AdjustmentFact(row.pk, row.day, row.service_id, row.amount_cents, row.reason, against)
        )
    for exemption in Exemption.objects.filter(account__among=account_ids):
        exemptions[exemption.account_id].append(ExemptionFact(exemption.code, exemption.days))
    rates = [_surcharge(row) for row in Surcharge.objects.all()]
    return {
        pk: BillingInputs(
            pk, timelines[pk], loose[pk], adjustments=adjustments[pk], surcharges=rates, exemptions=exemptions[pk]
        )
        for pk in account_ids
    }


def subject_of(line: InvoiceLine) -> Subject:
    return Subject(line.service_id, line.period_start, line.kind, line.element, line.variant, line.order_id)


def _surcharge(row: Surcharge) -> SurchargeFact:
    percent = None if row.percent is None else shortest(row.percent)
    kinds, elements = frozenset(row.kinds), frozenset(row.elements.lower().split())
    return SurchargeFact(row.code, row.name, row.state, row.days, kinds, elements, percent, row.per_unit, row.authority)


def _inverted(days: Mapping[K, date]) -> dict[date, list[K]]:
    groups = defaultdict(list)
    for key, day in days.items():
        groups[day].append(key)
    return groups


def with_usage(
    books: Mapping[int, BillingInputs], since: Mapping[int, date], until: date, last_id: int | None = None
) -> dict[int, BillingInputs]:
    """Adds the records from each account's own day on, and before `until`. Those after `last_id` are left out."""
    starts: dict[int, date] = {}
    for pk, day in since.items():
        starts |= {timeline.id: min(day, starts.get(timeline.id, day)) for timeline in books[pk].timelines}
    usage: dict[int, list[Record]] = defaultdict(list)
    outages: dict[int, list[OutageFact]] = defaultdict(list)
    for day, services in _inverted(starts).items():
        window = {"service__among": services, "day__gte": day, "day__lt": until}
        records = UsageRecord.objects.filter(**window, voiding=None).order_by("started_at", "reference")
        records = records if last_id is None else records.filter(pk__lte=last_id)
        for row in records.values_list("service", "pk", *Record._fields[1:]).iterator(20_000):
            usage[row[0]].append(Record._make(row[1:]))
        for service, *outage in (
            Outage.objects.filter(**window).order_by("day").values_list("service", *OutageFact._fields)
        ):
            outages[service].append(OutageFact(*outage))
    filled = dict(books)
    for pk in since:
        ids = [timeline.id for timeline in books[pk].timelines]
        if any(each in usage or each in outages for each in ids):
            filled[pk] = replace(
                books[pk],
                usage={each: usage[each] for each in ids if each in usage},
                outages={each: outages[each] for each in ids if each in outages},
            )
    return filled


def billed_since(since: Mapping[int, date]) -> dict[int, list[Billed]]:
    """Each account's issued lines for periods from its own day on."""
    billed: dict[int, list[Billed]] = defaultdict(list)
    for day, ids in _inverted(since).items():
        # A line is never for a period later than its invoice's, so older invoices need not be read.
        lines = InvoiceLine.objects.filter(
            invoice__account__among=ids, invoice__period_start__gte=day, period_start__gte=day
        )
        for account, pk, *line in lines.order_by("pk").values_list(
            "invoice__account", "pk", *SUBJECT_FIELDS, *CHARGE_FIELDS
        ):
            billed[account].append(Billed(pk, Charge(Subject(*line[:6]), *line[6:])))
    return billed
