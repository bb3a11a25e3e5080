from datetime import date
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import cache_control

from accounts.access import visible_accounts
from billing.models import Ledger
from billing.spending import spending
from common import charts
from common.periods import add_months
from orders.contracts import Contract, contracts
from orders.models import Order, Service, Term

MOST_TERMS = 8


@login_required
def home(request: HttpRequest) -> HttpResponse:
    today, accounts = timezone.localdate(), visible_accounts(request)
    if request.user.is_staff and not accounts:
        return redirect("admin:index")
    services = Service.objects.held_by(visible_accounts(request), today)
    terms = Term.objects.heading_for_expiry().filter(service__in=services, expires_on__gte=today)
    running = list(terms.order_by("expires_on").values_list("service", flat=True))
    soonest = contracts(running[:30], today)
    soonest.sort(key=lambda each: each.deadline)
    ledgers = list(Ledger.objects.filter(account__in=accounts).select_related("account"))
    spent = spending(list(accounts), today)
    months = [*spent.invoiced, *spent.expected]
    series = {"Invoiced": spent.invoiced, "Monthly charges to come": spent.expected}
    context = {
        "accounts": accounts,
        "services": services.exclude(disconnected_on__lte=today).count(),
        "urgent": [each for each in soonest if each.needs_attention][:MOST_TERMS],
        "overdue": [ledger for ledger in ledgers if ledger.overdue_cents],
        "balance_cents": sum(ledger.balance_cents for ledger in ledgers),
        "offers": Order.objects.filter(account__in=accounts, status=Order.Status.QUOTED, by_staff=True)[:3],
        "spending": spent,
        "chart": charts.bars(
            [f"{month:%b %Y}" for month in months],
            {name: [cents.get(month, 0) for month in months] for name, cents in series.items()},
        ),
        "terms": [bar for each in soonest[:MOST_TERMS] if (bar := _bar(each, today))],
        "more_terms": max(0, len(running) - MOST_TERMS),
        "axis": (add_months(today, -12), add_months(today, 12)),
    }
    return render(request, "portal/home.html", context)


def _bar(contract: Contract, today: date) -> dict[str, Any] | None:
    """Places a term, in percent, on an axis from a year ago to a year ahead."""

    def place(day: date) -> int:
        return max(0, min(100, 50 + round((day - today).days * 50 / 365)))

    term = contract.next_term or (contract.state and contract.state.term)
    if not term:
        return None
    start, end = place(term.starts_on), place(term.ends_on)
    return {"contract": contract, "term": term, "start": start, "width": end - start}


@cache_control(max_age=3600, public=True)
def logo(request: HttpRequest) -> FileResponse:
    if not settings.CARRIER_LOGO:
        raise Http404
    return FileResponse(settings.CARRIER_LOGO.open("rb"))


def admin_sign_in(request: HttpRequest) -> HttpResponse:
    """Staff use the one sign-in page, so its lockout and second factor cover them too."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")
