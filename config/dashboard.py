"""The admin's first page: what needs someone's attention."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.models import Invoice, Ledger
from common.models import Mail
from orders.models import Order, Term
from tariffs.models import Revision


def dashboard(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    today = timezone.localdate()
    month = today.replace(day=1)
    tiles = [
        ("Revisions awaiting approval", Revision.objects.filter(status="submitted"), "status__exact=submitted"),
        (
            "Terms ending within 120 days",
            Term.objects.expiring(today, 120),
            "within=120",
        ),
        ("Orders to complete", Order.objects.filter(status="accepted"), "status__exact=accepted"),
        ("Invoices this month", Invoice.objects.filter(issued_on__gte=month), f"issued_on__gte={month}"),
        ("Accounts set aside", Ledger.objects.exclude(set_aside_on=None), "set_aside=yes"),
        ("Mail waiting to go", Mail.objects.filter(status=Mail.Status.PENDING), "status__exact=pending"),
    ]
    context["tiles"] = [
        (title, records.count(), f"{reverse(f'admin:{meta.app_label}_{meta.model_name}_changelist')}?{query}")
        for title, records, query in tiles
        if (meta := records.model._meta) and request.user.has_perm(f"{meta.app_label}.view_{meta.model_name}")
    ]
    return context
