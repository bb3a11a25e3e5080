"""The admin's first page: what needs someone's attention, and how the business stands."""

from collections import Counter, defaultdict
from datetime import date
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.models import Ledger, Question, Revenue, UnratedUsage
from billing.receivables.aging import BUCKET_TITLES, BUCKETS
from common import charts
from common.admin.lists import quick_count
from common.caching import cached
from common.models import Mail
from common.periods import add_months
from orders.models import Order, Term
from tariffs.models import Revision

PIPELINE_SECONDS = 300  # It counts every running term, so it is kept for a while.


def dashboard(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    today, may = timezone.localdate(), request.user.has_perm
    tiles: list[tuple[str, QuerySet[Any], str]] = [
        ("Draft revisions", Revision.objects.filter(status="draft"), "status__exact=draft"),
        ("Revisions to approve", Revision.objects.filter(status="submitted"), "status__exact=submitted"),
        ("Orders to complete", Order.objects.filter(status="accepted"), "status__exact=accepted"),
        ("Terms ending within 120 days", Term.objects.expiring(today, 120), "within=120"),
        ("Accounts set aside", Ledger.objects.exclude(set_aside_on=None), "status=set-aside"),
        ("Invoices held", Ledger.objects.exclude(held_cents=None), "status=held"),
        ("Unrated usage records", UnratedUsage.objects.filter(seen=False), "seen__exact=0"),
        ("Questions to answer", Question.objects.filter(answered_on=None), "answered_on__isempty=1"),
        ("Mail waiting to go", Mail.objects.filter(status=Mail.Status.PENDING), "status__exact=pending"),
        ("Mail refused", Mail.objects.filter(status=Mail.Status.FAILED), "status__exact=failed"),
    ]
    context["tiles"] = [
        (title, quick_count(records), f"{reverse(f'admin:{meta.app_label}_{meta.model_name}_changelist')}?{query}")
        for title, records, query in tiles
        if (meta := records.model._meta) and may(f"{meta.app_label}.view_{meta.model_name}")
    ]
    return context | {
        "revenue": may("billing.view_invoice") and _revenue(today),
        "pipeline": may("orders.view_term") and cached(f"pipeline/{today}", PIPELINE_SECONDS, lambda: _pipeline(today)),
        "aging": may("billing.view_ledger") and _aging(),
    }


def _revenue(today: date) -> dict[str, Any]:
    months = [add_months(today.replace(day=1), back) for back in range(-11, 1)]
    series: dict[str, list[int]] = defaultdict(lambda: [0] * len(months))
    for row in Revenue.objects.filter(month__in=months).select_related("offering").order_by("offering"):
        series[str(row.offering or "Other")][months.index(row.month)] += row.cents
    return charts.bars([f"{month:%b %Y}" for month in months], series)


def _pipeline(today: date) -> dict[str, Any]:
    months = [f"{add_months(today.replace(day=1), ahead):%b %Y}" for ahead in range(12)]
    terms: Counter[str] = Counter()
    for day, count in Term.objects.expiring(today, 365).values_list("expires_on").annotate(count=Count("pk")):
        terms[f"{day:%b %Y}"] += count
    return charts.counts(months, {"Terms": [terms[month] for month in months]})


def _aging() -> dict[str, Any]:
    owed, *overdue = Ledger.objects.aggregate(
        owed=Sum("balance_cents", filter=Q(balance_cents__gt=0), default=0),
        **{f"from_{first}": Sum(f"overdue_{first}_cents", default=0) for first in BUCKETS},
    ).values()
    return charts.bars(["Not yet due", *BUCKET_TITLES], {"Owed": [owed - sum(overdue), *overdue]})
