"""The pages on which staff void an order or move its date. Each shows what that would do before it is done."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common import limits
from common.admin.base import BaseAdmin, admin_url
from common.admin.forms import StaffForm
from common.errors import Refused
from common.forms import DayField
from common.words import long_date
from orders.models import Order
from orders.ordering import lifecycle, undoing
from orders.ordering.undoing_preview import preview_of


class _DateForm(StaffForm):
    effective_on = DayField(label="New effective date")


class _ConfirmationForm(StaffForm):
    """`seen` is the token of the preview that the page shows."""

    reason = forms.CharField(
        max_length=limits.LONGEST_REASON, help_text="Kept in the history. The customer does not see it."
    )
    signed_by = forms.CharField(label="Who agreed for the customer", max_length=limits.LONGEST_NAME, required=False)
    seen = forms.CharField(widget=forms.HiddenInput)


def void_page(admin: BaseAdmin, request: HttpRequest, actor: lifecycle.Actor, order: Order) -> HttpResponse:
    """Show what voiding a completed order would do or, on a POST, void it."""
    if order.status != Order.Status.COMPLETED:
        messages.error(request, f"{order} is {order.status}, and only a completed order can be voided.")
        return redirect(admin_url(order))
    context = _preview_or_do(request, actor, order, None)
    if context is None:
        messages.success(request, f"{order} is voided.")
        return redirect(admin_url(order))
    title = f"Void {order} for {order.account}"
    return admin.page(request, "admin/orders/undo.html", title, original=order, **context)


def move_page(admin: BaseAdmin, request: HttpRequest, actor: lifecycle.Actor, order: Order) -> HttpResponse:
    """Ask for the new date, then show what it would do and, on a POST, move the order. The date is in the query."""
    date_form = _DateForm(request.GET if "effective_on" in request.GET else None)
    context: dict[str, Any] | None = {}
    if date_form.is_valid():
        context = _preview_or_do(request, actor, order, date_form.cleaned_data["effective_on"])
    if context is None:
        messages.success(request, f"{order} now takes effect on {long_date(order.effective_on)}.")
        return redirect(admin_url(order))
    title = f"Move the date of {order} for {order.account}"
    return admin.page(request, "admin/orders/undo.html", title, original=order, date_form=date_form, **context)


def _preview_or_do(
    request: HttpRequest, actor: lifecycle.Actor, order: Order, effective_on: date | None
) -> dict[str, Any] | None:
    """Make the change and return None, if it is confirmed and allowed. Otherwise return what the page shows."""
    form = _ConfirmationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            if effective_on:
                undoing.move_date(order, actor, effective_on, **form.cleaned_data)
            else:
                undoing.void(order, actor, **form.cleaned_data)
        except Refused as error:
            form.add_error(None, str(error))
        else:
            return None
    try:
        preview = preview_of(order, actor, effective_on)
    except Refused as error:
        refusals = error.quote.refusals if isinstance(error, lifecycle.OrderRefused) else [{"message": str(error)}]
        return {"refused": {"refusals": refusals}}
    # A form that is shown again comes with the amounts as they are now.
    form.initial["seen"] = preview.seen
    form.data = {**request.POST.dict(), "seen": preview.seen}
    if preview.costs_more:
        form.fields["signed_by"].required = True
    else:
        del form.fields["signed_by"]
    return {"preview": preview, "form": form, "effective_on": effective_on}
