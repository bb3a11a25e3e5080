"""A service's usage in one billing period, rated as the invoice will rate it."""

from datetime import date

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from billing import queries
from billing.documents import usage_detail
from billing.models import UsageRecord
from billing.models.unrated import SHOWN_TO_CUSTOMERS
from billing.rating import usage as rating
from billing.rating.meter import Meter
from common.errors import Refused
from common.forms import DayField
from common.periods import DAY, Period, billing_period
from common.tables.download import download
from orders.contracts import Contract
from orders.timeline.ownership import days_owned
from orders.views.contracts import contract_or_404
from tariffs import snapshot
from tariffs.plans import Plan


class PeriodForm(forms.Form):
    on = DayField(required=False)


def _period(request: HttpRequest, contract: Contract) -> Period:
    """Return the billing period that holds the day in `?on=`, or else the contract's own day."""
    form = PeriodForm(request.GET)
    day: date = contract.day
    if form.is_valid() and form.cleaned_data["on"]:
        day = form.cleaned_data["on"]
    return billing_period(day, contract.account.cycle_day)


def _records(contract: Contract, period: Period) -> QuerySet[UsageRecord]:
    own = Q(pk__in=[])  # Calls from when the service was another customer's are theirs.
    for state in contract.whole_timeline.states:
        days = state.days.overlap(period)
        if days and state.account_id == contract.account.pk:
            own |= Q(day__gte=days.start, day__lt=days.end)
    records = UsageRecord.objects.filter(own, SHOWN_TO_CUSTOMERS, service=contract.timeline.id, voiding=None)
    return records.select_related("service__offering").order_by("-started_at", "-pk")


def _plans(contract: Contract, period: Period, owned: list[Period]) -> list[Plan]:
    """Return the usage plans that the service is on, as of the latest day of the period that has come."""
    meter = Meter(contract.whole_timeline)
    for state in reversed(contract.whole_timeline.states_in(period)):
        day = max(min(state.days.last_day, period.last_day, contract.day), period.start)
        if any(day in run for run in owned) and (setup := meter.on(day)):
            return list(setup.plans.values())
    return []


@login_required
def usage(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(request, pk)
    period, account = _period(request, contract), contract.account.pk
    page = Paginator(_records(contract, period), 50).get_page(request.GET.get("page"))
    without_usage = queries.billing_inputs(snapshot.current(), [account])
    inputs = queries.with_usage(without_usage, {account: period.start}, period.end)[account]
    rated = rating.take_all(account, inputs.timelines, inputs.usage, period)
    try:
        charges = [charge for charge in rated.charges() if charge.subject.service_id == pk]
        charges += rated.pool_charges(pk)
    except Refused:
        charges = None
    owned = days_owned(contract.whole_timeline, account)
    allowances = []
    for run in owned:
        if days := run.overlap(period):
            # A package may start or end within the period, so both ends are looked at.
            allowances += rated.allowances(pk, days.start) + rated.allowances(pk, min(days.last_day, contract.day))
    first_day = max(contract.timeline.bill_from, owned[0].start)
    tariff = contract.timeline.tariff
    plans = _plans(contract, period, owned)
    context = {
        "contract": contract,
        "period": period,
        "earlier": period.start - DAY if period.start > first_day else None,
        "later": period.end if period.end <= contract.day else None,
        "allowances": dict.fromkeys(allowances),
        "charges": charges,
        "plans": [plan.rule.sentence(tariff) for plan in plans],
        "has_deck": any(plan.deck is not None for plan in plans),
        "only_calls": all(plan.calls for plan in plans),
        "page": page,
        "records": list(usage_detail.shown_rows(page)),
    }
    return render(request, "portal/usage.html", context)


@login_required
def usage_export(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    contract = contract_or_404(request, pk)
    period = _period(request, contract)
    rows = usage_detail.detail_rows(_records(contract, period).iterator(2000))
    return download(f"usage-{period.start}", kind, usage_detail.HEADER, rows)
