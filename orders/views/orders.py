"""The portal's pages on which a customer sees their orders, and accepts or declines a quote."""

from datetime import date
from typing import Any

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
from orders.contracts import progress
from orders.forms.confirming import OrderNumbersField
from orders.models import Order, Service
from orders.ordering import acceptance, lifecycle


def customer_actor(request: HttpRequest) -> lifecycle.Actor:
    """Return the signed-in user acting as a customer, even if they are also staff."""
    return lifecycle.Actor(user_of(request).pk, timezone.now(), is_staff=False)


def order_or_404(request: HttpRequest, pk: int) -> Order:
    """Return an order, or answer 404 if it is another account's."""
    return get_object_or_404(_visible_orders(request), pk=pk)


def _visible_orders(request: HttpRequest) -> QuerySet[Order]:
    return Order.objects.filter(account__in=visible_accounts(request))


@login_required
def order_list(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    page = Paginator(_visible_orders(request).prefetch_related("lines"), 50).get_page(request.GET.get("page"))
    rows = [(listed, _status(listed, today)) for listed in page]
    return render(request, "portal/order_list.html", {"page": page, "rows": rows})


def _status(order: Order, today: date) -> str:
    if order.has_lapsed(today):
        return "Lapsed"
    has_void_line = progress.void_lines(order.lines.all(), for_staff=False)
    return f"{order.get_status_display()}, with a void line" if has_void_line else order.get_status_display()


@login_required
def order(request: HttpRequest, pk: int) -> HttpResponse:
    """Show an order or, on a POST, accept or decline its quote."""
    found, today = order_or_404(request, pk), timezone.localdate()
    if request.method == "POST":
        must_own(request, found.account_id)
        try:
            messages.success(request, _decide(request, found))
        except Refused as error:
            messages.error(request, str(error))
        return redirect("order", pk)
    held = Service.objects.held_by(visible_accounts(request), today)
    context = {
        "order": found,
        "quote": found.quote,
        "remarks": progress.remarks(found, today),
        "lapsed": found.has_lapsed(today),
        "back_dated": found.is_back_dated(today),
        "services": held.filter(code__in=found.services.values("code")),
    }
    if owns(request, found.account_id):
        context |= _what_an_owner_may_do(found, today)
    return render(request, "portal/order.html", context)


def _what_an_owner_may_do(order: Order, today: date) -> dict[str, Any]:
    """Return which buttons the order's page has, and in `only_staff` the reasons for those that it lacks."""
    if order.status == Order.Status.QUOTED:
        why_not = acceptance.why_only_staff(order, today) if progress.was_accepted(order) else ""
        may_accept = not order.has_lapsed(today) and not order.is_back_dated(today)
        return {"may_accept": may_accept, "may_decline": not why_not, "only_staff": why_not}
    if order.status not in (Order.Status.ACCEPTED, Order.Status.COMPLETED):
        return {}
    why_not_withdraw = acceptance.why_only_staff(order, today)
    why_not_put_off = "" if order.only_renews else acceptance.why_only_staff(order, today, putting_off=True)
    return {
        "may_withdraw": not why_not_withdraw,
        "may_put_off": not why_not_put_off and not order.only_renews,
        "only_staff": " ".join(dict.fromkeys([why_not_withdraw, why_not_put_off])).strip(),
    }


def _decide(request: HttpRequest, order: Order) -> str:
    """Accept or decline the quote, as the customer asked, and return the message to show them."""
    actor = customer_actor(request)
    if "decline" in request.POST:
        if order.status == Order.Status.ACCEPTED:  # The page was opened before a colleague accepted it.
            raise Refused(f"{order} has been accepted since, so there is no quote to decline.")
        lifecycle.cancel(order, actor, "Declined by the customer")
        return "The quote is cancelled, and nothing has changed."
    posted = request.POST.get("version", "")[:9]
    version = int(posted) if posted.isdecimal() else 0
    ticked = OrderNumbersField().clean(request.POST.getlist("voids"))
    lifecycle.accept(order, actor, version=version, signed_by=user_of(request).signature, confirmed_voids=ticked)
    return "Thank you. We have your order, and a confirmation is on its way by email."


@login_required
def order_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return pdf.response(f"order-{pk}", contract_pdf.of_order(order_or_404(request, pk)))
