"""The portal's pages on which an owner withdraws an order or puts it off, after seeing what that would do."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import must_own, user_of
from common.errors import Refused
from common.forms import DayField
from common.words import long_date
from orders.models import Order
from orders.ordering import undoing
from orders.ordering.lifecycle import PriceChanged
from orders.ordering.undoing_preview import preview_of
from orders.views.orders import customer_actor, order_or_404


class _DateForm(forms.Form):
    effective_on = DayField(label="New date")


@login_required
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what withdrawing an order would do or, on a POST, withdraw it."""
    order = order_or_404(request, pk)
    must_own(request, order.account_id)
    if request.method == "POST":
        return _confirm(request, order, None)
    return render(request, "portal/order_undo.html", {"order": order} | _preview(request, order, None))


@login_required
def put_off(request: HttpRequest, pk: int) -> HttpResponse:
    """Ask for a later date, then show what it would do and, on a POST, move the order. The date is in the query."""
    order = order_or_404(request, pk)
    must_own(request, order.account_id)
    form = _DateForm(request.GET if "effective_on" in request.GET else None)
    context: dict[str, Any] = {"order": order, "form": form}
    if form.is_valid():
        if request.method == "POST":
            return _confirm(request, order, form.cleaned_data["effective_on"])
        context |= _preview(request, order, form.cleaned_data["effective_on"])
    return render(request, "portal/order_undo.html", context)


def _preview(request: HttpRequest, order: Order, effective_on: date | None) -> dict[str, Any]:
    try:
        return {"preview": preview_of(order, customer_actor(request), effective_on), "effective_on": effective_on}
    except Refused as error:
        return {"refusal": str(error)}


def _confirm(request: HttpRequest, order: Order, effective_on: date | None) -> HttpResponse:
    """Withdraw the order, or move it to `effective_on`, if the amounts are still those that the owner saw."""
    actor = customer_actor(request)
    agreement = {"signed_by": user_of(request).signature, "seen": request.POST.get("seen", "")}
    try:
        if effective_on:
            undoing.move_date(order, actor, effective_on, "Put off by the customer", **agreement)
            done = f"{order} now takes effect on {long_date(effective_on)}"
        else:
            undoing.void(order, actor, "Withdrawn by the customer", **agreement)
            done = f"{order} is withdrawn"
    except PriceChanged as error:
        messages.error(request, str(error))
        return redirect(request.get_full_path())
    except Refused as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"{done}, and a confirmation is on its way by email.")
    return redirect("order", order.pk)
