"""A customer orders for themselves: a form with its quote, then a confirmation."""

import uuid
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from accounts.access import owned_accounts, visible_accounts
from accounts.models import Account, User
from common import pdf
from common.errors import Refused
from orders import contract_pdf, queries
from orders.forms import LineForm
from orders.menu import ACTION_TITLES, Menu
from orders.models import Order
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.request import OrderRequest
from orders.views.contracts import contract_or_404
from tariffs import snapshot

ACTIONS = ("renew", "convert")


def _actor(request: HttpRequest, account: Account) -> lifecycle.Actor:
    if not owned_accounts(request).filter(pk=account.pk).exists():
        raise PermissionDenied
    assert isinstance(request.user, User)
    return lifecycle.Actor(request.user.pk, timezone.now(), is_staff=False)


@login_required
def request_change(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    contract = contract_or_404(request, pk)
    if action not in ACTIONS:
        raise Http404
    actor, timeline = _actor(request, contract.account), contract.timeline
    menu = Menu(snapshot.current(), queries.customer_of(contract.account), actor.today, by_staff=False)
    data = request.POST if request.method == "POST" else request.GET
    form = LineForm(data, menu, action, timeline.tariff, timeline)
    reference = data.get("reference") or uuid.uuid4().hex
    context: dict[str, Any] = {
        "contract": contract,
        "form": form,
        "title": ACTION_TITLES[action],
        "reference": reference,
    }
    if form.is_valid():
        wanted = parse({"account": contract.account.code, "reference": reference, "lines": [form.line(timeline.code)]})
        if request.method == "POST" and isinstance(wanted, OrderRequest):
            try:
                return redirect("order", lifecycle.create(wanted, actor).pk)
            except lifecycle.OrderRefused as error:
                context["quote"] = error.quote
        else:
            context["quote"] = lifecycle.quote(wanted, actor) if isinstance(wanted, OrderRequest) else wanted
    return render(request, "portal/request.html", context)


def _order_or_404(request: HttpRequest, pk: int) -> Order:
    return get_object_or_404(Order.objects.filter(account__in=visible_accounts(request)), pk=pk)


@login_required
def order(request: HttpRequest, pk: int) -> HttpResponse:
    found = _order_or_404(request, pk)
    if request.method == "POST":
        actor, version = _actor(request, found.account), request.POST.get("version", "")
        assert isinstance(request.user, User)
        try:
            signer = f"{request.user.name} ({request.user.email})" if request.user.name else request.user.email
            lifecycle.accept(found, actor, version=int(version) if version.isdecimal() else 0, signed_by=signer[:254])
            messages.success(request, "Thank you. We have your order, and a confirmation is on its way by mail.")
        except Refused as error:
            messages.error(request, str(error))
        return redirect("order", pk)
    may_accept = found.status == Order.Status.QUOTED and owned_accounts(request).filter(pk=found.account_id).exists()
    return render(request, "portal/order.html", {"order": found, "quote": found.quote, "may_accept": may_accept})


@login_required
def order_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return pdf.response(f"order-{pk}", contract_pdf.of_order(_order_or_404(request, pk)))
