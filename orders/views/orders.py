from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from accounts.access import must_own, owns, user_of, visible_accounts
from common import pdf
from common.errors import Refused
from orders.contracts import pdf as contract_pdf
from orders.models import Order, Service
from orders.ordering import lifecycle


def customer_actor(request: HttpRequest) -> lifecycle.Actor:
    return lifecycle.Actor(user_of(request).pk, timezone.now(), is_staff=False)


def _visible_orders(request: HttpRequest) -> QuerySet[Order]:
    return Order.objects.filter(account__in=visible_accounts(request))


@login_required
def order_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(_visible_orders(request), 50).get_page(request.GET.get("page"))
    return render(request, "portal/order_list.html", {"page": page})


@login_required
def order(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_visible_orders(request), pk=pk)
    if request.method == "POST":
        must_own(request, found.account_id)
        try:
            messages.success(request, _decide(request, found))
        except Refused as error:
            messages.error(request, str(error))
        return redirect("order", pk)
    held = Service.objects.held_by(visible_accounts(request), timezone.localdate())
    context = {
        "order": found,
        "quote": found.quote,
        "may_accept": found.status == Order.Status.QUOTED and owns(request, found.account_id),
        "services": held.filter(code__in=found.services.values("code")),
    }
    return render(request, "portal/order.html", context)


def _decide(request: HttpRequest, found: Order) -> str:
    actor, version = customer_actor(request), request.POST.get("version", "")[:9]
    if "decline" in request.POST:
        lifecycle.cancel(found, actor, "Declined by the customer")
        return "The quote is cancelled, and nothing has changed."
    lifecycle.accept(
        found, actor, version=int(version) if version.isdecimal() else 0, signed_by=user_of(request).signature
    )
    return "Thank you. We have your order, and a confirmation is on its way by mail."


@login_required
def order_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return pdf.response(f"order-{pk}", contract_pdf.of_order(get_object_or_404(_visible_orders(request), pk=pk)))
