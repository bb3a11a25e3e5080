from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import visible_accounts
from billing.models import Invoice
from billing.queries import lines_by_service


def _visible_invoices(request: HttpRequest) -> QuerySet[Invoice]:
    return Invoice.objects.filter(account__in=visible_accounts(request)).select_related("account")


@login_required
def invoice_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(_visible_invoices(request), 50).get_page(request.GET.get("page"))
    return render(request, "portal/invoice_list.html", {"page": page})


@login_required
def invoice(request: HttpRequest, number: int) -> HttpResponse:
    found = get_object_or_404(_visible_invoices(request), number=number)
    return render(request, "portal/invoice.html", {"invoice": found, "lines": lines_by_service(found)})
