"""Portal pages for payments, and for balances that moved with a service."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from accounts.access import visible_accounts
from billing.exporting import payment_table
from billing.models import BalanceTransfer, Payment
from common.tables.download import download


def _visible_payments(request: HttpRequest) -> QuerySet[Payment]:
    payments = Payment.objects.filter(account__in=visible_accounts(request))
    return payments.select_related("account").order_by("-received_on", "-pk")


@login_required
def payment_list(request: HttpRequest) -> HttpResponse:
    accounts = visible_accounts(request)
    moved = BalanceTransfer.objects.filter(amount_cents__gt=0).select_related("tenure__service")
    context = {
        "page": Paginator(_visible_payments(request), 50).get_page(request.GET.get("page")),
        "taken_on": moved.filter(buyer__in=accounts),
        "passed_on": moved.filter(seller__in=accounts),
    }
    return render(request, "portal/payment_list.html", context)


@login_required
def payments_export(request: HttpRequest, kind: str) -> HttpResponseBase:
    header, rows = payment_table(_visible_payments(request))
    return download("payments", kind, header, rows)
