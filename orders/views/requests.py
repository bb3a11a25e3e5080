"""A customer orders for themselves: a form with a live quote, which leads to an order to confirm."""

import hashlib
import json
import uuid
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from accounts.access import must_own, owned_accounts, visible_accounts
from accounts.models import Account
from common.forms import DayField
from orders import queries
from orders.forms import LineForm
from orders.menu import ACTION_TITLES, Menu
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.request import OrderRequest
from orders.views.contracts import contract_or_404
from orders.views.orders import customer_actor
from tariffs import snapshot

ACTIONS = ("renew", "convert", "change", "move", "disconnect", "payoff")


def _menu(account: Account) -> Menu:
    return Menu(snapshot.current(), queries.customer_of(account), timezone.localdate(), by_staff=False)


def _data(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else request.GET


@login_required
def offerings(request: HttpRequest) -> HttpResponse:
    choices = [(account, _menu(account).offerings()) for account in owned_accounts(request)]
    return render(request, "portal/offerings.html", {"choices": choices})


@login_required
def request_install(request: HttpRequest, pk: int, code: str) -> HttpResponse:
    account = get_object_or_404(visible_accounts(request), pk=pk)
    if not (tariff := snapshot.current().tariffs.get(code)) or not tariff.prices:
        raise Http404
    form = LineForm(_data(request), _menu(account), "install", tariff, None)
    return _request(request, account, form, {"title": f"Order {tariff.name}", "tariff": tariff})


@login_required
def request_change(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    contract = contract_or_404(request, pk)
    if action not in ACTIONS:
        raise Http404
    form = LineForm(_data(request), _menu(contract.account), action, contract.timeline.tariff, contract.timeline)
    return _request(request, contract.account, form, {"title": ACTION_TITLES[action], "contract": contract})


def _request(request: HttpRequest, account: Account, form: LineForm, context: dict[str, Any]) -> HttpResponse:
    must_own(request, account.pk)
    if form.action != "renew":
        form.fields["effective_on"] = DayField(label="From", required=False, help_text="Leave it empty for today.")
    visit = form.data.get("visit", "")[:32] or uuid.uuid4().hex
    context |= {"form": form, "visit": visit, "account": account}
    continuing = request.method == "POST" and "continue" in request.POST
    if form.is_valid() and not (missing := form.still_needed()):
        wanted, actor = parse(_body(account, form, visit)), customer_actor(request)
        if not isinstance(wanted, OrderRequest):
            context["quote"] = wanted
        elif not continuing:
            context["quote"] = lifecycle.quote(wanted, actor)
        else:
            try:
                return redirect("order", lifecycle.create(wanted, actor).pk)
            except lifecycle.OrderRefused as error:
                context["quote"] = error.quote
    else:
        context["prompt"] = "Mend the marked fields to see the price." if form.errors else missing
    return render(request, "portal/request.html", context)


def _body(account: Account, form: LineForm, visit: str) -> dict[str, Any]:
    day = form.cleaned_data.pop("effective_on", None)
    service = form.timeline.code if form.timeline else f"W{_digest(visit)[:8]}"
    body = {"account": account.code, "effective_on": day, "lines": [form.line(service)]}
    # A second click makes no second order, and going back to ask for something else makes a new one.
    return body | {"reference": _digest(visit + json.dumps(body, default=str))}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
