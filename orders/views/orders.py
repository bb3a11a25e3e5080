"""The portal's pages on which a customer sees their orders, and accepts or declines a quote."""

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
    """Return the signed-in user acting as a customer, even if they are also staff."""
    return lifecycle.Actor(user_of(request).pk, timezone.now(), is_staff=False)


def _visible_orders(request: HttpRequest) -> QuerySet[Order]:
    return Order.objects.filter(account__in=visible_accounts(request))


@login_required
def order_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(_visible_orders(request), 50).get_page(request.GET.get("page"))
    return render(request, "portal/order_list.html", {"page": page})


@login_required
def order(request: HttpRequest, pk: int) -> HttpResponse:
    """Show an order or, on a POST, accept or decline its quote."""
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


def _decide(request: HttpRequest, order: Order) -> str:
    """Accept or decline the quote, as the customer asked, and return the message to show them."""
    actor = customer_actor(request)
    if "decline" in request.POST:
        lifecycle.cancel(order, actor, "Declined by the customer")
        return "The quote is cancelled, and nothing has changed."
    posted = request.POST.get("version", "")[:9]
    version = int(posted) if posted.isdecimal() else 0
    lifecycle.accept(order, actor, version=version, signed_by=user_of(request).signature)
    return "Thank you. We have your order, and a confirmation is on its way by mail."


@login_required
def order_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return pdf.response(f"order-{pk}", contract_pdf.of_order(get_object_or_404(_visible_orders(request), pk=pk)))
