"""The portal's order forms. Each shows a live quote, and leads to an order for the customer to confirm."""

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
from orders import queries
from orders.forms import LineForm, timing
from orders.forms.order_options import ACTION_TITLES, OrderOptions
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.timeline.booking import AT_TERM_END
from orders.views.contracts import contract_or_404
from orders.views.orders import customer_actor
from tariffs import snapshot
from tariffs.provisions.base import Rule
from tariffs.provisions.billing import SeasonalSuspension
from tariffs.provisions.renewal import AutomaticRenewal

ACTIONS = ("renew", "non-renew", "convert", "change", "move", "disconnect", "suspend", "restore", "payoff")
_PROVISION_NEEDED: dict[str, type[Rule]] = {
    "non-renew": AutomaticRenewal,
    "suspend": SeasonalSuspension,
    "restore": SeasonalSuspension,
}


def _order_options(account: Account) -> OrderOptions:
    return OrderOptions(snapshot.current(), queries.customer_of(account), timezone.localdate(), by_staff=False)


def _data(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else request.GET


@login_required
def offerings(request: HttpRequest) -> HttpResponse:
    """List what each of the user's accounts can order."""
    choices = [(account, _order_options(account).offerings()) for account in owned_accounts(request)]
    return render(request, "portal/offerings.html", {"choices": choices})


@login_required
def request_install(request: HttpRequest, pk: int, code: str) -> HttpResponse:
    """Show the form for ordering a new service. `pk` is the account's, and `code` the offering's."""
    account = get_object_or_404(visible_accounts(request), pk=pk)
    tariff = snapshot.current().tariffs.get(code)
    if not tariff or not tariff.prices:
        raise Http404
    form = LineForm(_data(request), _order_options(account), "install", tariff=tariff, timeline=None)
    return _form_page(request, account, form, {"title": f"Order {tariff.name}", "tariff": tariff})


@login_required
def request_change(request: HttpRequest, pk: int, action: str) -> HttpResponse:
    """Show the form for one action on an existing service."""
    contract = contract_or_404(request, pk)
    timeline, needed = contract.timeline, _PROVISION_NEEDED.get(action)
    if action not in ACTIONS or (needed and not timeline.tariff.has(needed)):
        raise Http404
    form = LineForm(_data(request), _order_options(contract.account), action, tariff=timeline.tariff, timeline=timeline)
    return _form_page(request, contract.account, form, {"title": ACTION_TITLES[action], "contract": contract})


def _form_page(request: HttpRequest, account: Account, form: LineForm, context: dict[str, Any]) -> HttpResponse:
    """Show a line's form with its quote or, once the customer continues, redirect to the new order."""
    must_own(request, account.pk)
    if form.action not in AT_TERM_END:
        form.fields["effective_on"] = timing.day_field(form)
    visit = form.data.get("visit", "")[:32] or uuid.uuid4().hex
    context |= {"form": form, "visit": visit, "account": account, "explanation": timing.explanation(form)}
    if not form.is_valid():
        context["prompt"] = "Mend the marked fields to see the price."
    elif missing := form.still_needed():
        context["prompt"] = missing
    else:
        day = form.cleaned_data.pop("effective_on", None)
        if form.action == "non-renew" and form.timeline:
            day = timing.non_renewal_day(form.timeline, form.menu.day)
        service = form.timeline.code if form.timeline else f"W{_digest(visit)[:8]}"
        outcome = quote_or_order(request, account, visit=visit, day=day, line=form.line(service))
        if isinstance(outcome, HttpResponse):
            return outcome
        context["quote"] = outcome
    return render(request, "portal/request.html", context)


def quote_or_order(
    request: HttpRequest, account: Account, visit: str, day: date | None, line: dict[str, Any]
) -> Quote | HttpResponse:
    """Return a line's quote or, once the customer continues, create its order and return a redirect to it.

    `visit` is a random token that stays the same for as long as the customer is on the form.
    """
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
