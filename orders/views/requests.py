"""A customer orders for themselves: a form with a live quote, which leads to an order to confirm."""

import hashlib
import json
import uuid
from datetime import date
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
from orders.forms.order_options import ACTION_TITLES, OrderOptions
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.views.contracts import contract_or_404
from orders.views.orders import customer_actor
from tariffs import snapshot

ACTIONS = ("renew", "convert", "change", "move", "disconnect", "payoff")


def _menu(account: Account) -> OrderOptions:
    return OrderOptions(snapshot.current(), queries.customer_of(account), timezone.localdate(), by_staff=False)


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
    if form.is_valid() and not (missing := form.still_needed()):
        day = form.cleaned_data.pop("effective_on", None)
        service = form.timeline.code if form.timeline else f"W{_digest(visit)[:8]}"
        if isinstance(outcome := quote_or_order(request, account, visit, day, form.line(service)), HttpResponse):
            return outcome
        context["quote"] = outcome
    else:
        context["prompt"] = "Mend the marked fields to see the price." if form.errors else missing
    return render(request, "portal/request.html", context)


def quote_or_order(
    request: HttpRequest, account: Account, visit: str, day: date | None, line: dict[str, Any]
) -> Quote | HttpResponse:
    """The line's quote or, once the customer continues, the way to its order."""
    body = {"account": account.code, "effective_on": day, "lines": [line]}
    # A second click makes no second order, and going back to ask for something else makes a new one.
    wanted = parse(body | {"reference": _digest(visit + json.dumps(body, default=str))})
    if isinstance(wanted, Quote):
        return wanted
    if "continue" not in request.POST:
        return lifecycle.quote(wanted, customer_actor(request))
    try:
        return redirect("order", lifecycle.create(wanted, customer_actor(request)).pk)
    except lifecycle.OrderRefused as error:
        return error.quote


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
