"""The portal's pages on which a customer sees, tries out, downloads and edits a routing plan."""

import uuid
from datetime import datetime
from typing import Any, NamedTuple

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from accounts.access import must_own, owns
from common.forms import refusals_shown_on
from common.periods import BEGINNING, LATEST
from common.tables.download import download
from orders.contracts import Contract
from orders.contracts import routing as own_plans
from orders.forms.routing_plan import Editor, Written, first_values, grid
from orders.routing import files, notation, store
from orders.routing.plan import Options, TradeArea, show_split
from orders.views.contracts import contract_or_404
from orders.views.requests import quote_or_order

ZIPS_SHOWN = 12


class CallForm(forms.Form):
    """Asks for a caller's ZIP code and a time, to show where that call would go."""

    zip = Written(lambda text: notation.zip_code(text) if text else None, "Caller's ZIP code", required=False)
    at = forms.DateTimeField(label="Local time", required=False, widget=forms.DateTimeInput({"type": "datetime-local"}))

    def clean_at(self) -> datetime:
        if not (moment := self.cleaned_data["at"]):
            return timezone.now()
        if not BEGINNING <= moment.date() <= LATEST:
            raise forms.ValidationError(f"Enter a date from {BEGINNING.year} to {LATEST.year}.")
        return moment.replace(tzinfo=None)  # type: ignore[no-any-return]


class _AreaRow(NamedTuple):
    """A trade area as the page lists it, with only its first few ZIP codes."""

    area: TradeArea
    zips: list[str]
    more_zips: int
    destinations: str


def _routed_or_404(request: HttpRequest, pk: int) -> Contract:
    """Return a service's contract, or answer 404 if the user may not see it or its offering has no routing."""
    contract = contract_or_404(request, pk)
    if not contract.is_routed:
        raise Http404
    return contract


@login_required
def routing(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a service's plan and its versions, and where a call would go if the customer asks."""
    contract = _routed_or_404(request, pk)
    form = CallForm(request.GET if "zip" in request.GET else None)
    context: dict[str, Any] = {"contract": contract, "form": form, "may_order": owns(request, contract.account.pk)}
    if form.is_valid():
        with refusals_shown_on(form):
            route = own_plans.trace(contract, form.cleaned_data["zip"], form.cleaned_data["at"]).as_json()
            for destination in route["destinations"]:
                destination["number"] = notation.show_number(destination["number"])
            context["route"] = route
    if row := own_plans.current_plan(contract):
        plan = store.whole(row)
        context["default"] = notation.show_number(plan.default)
        context["areas"] = [_area_row(area) for area in plan.areas]
        context["places"] = [_place_panel(options) for options in plan.options]
    context["versions"] = list(own_plans.versions(contract))
    return render(request, "portal/routing.html", context)


def _area_row(area: TradeArea) -> _AreaRow:
    shown = [notation.show_zip(code) for code in area.zips[:ZIPS_SHOWN]]
    return _AreaRow(
        area=area, zips=shown, more_zips=len(area.zips) - len(shown), destinations=show_split(area.destinations)
    )


def _place_panel(options: Options) -> dict[str, Any]:
    """Return one place's schedule and dates as the page shows them."""
    return {
        "title": options.title,
        "grid": grid(options),
        "slots": [(slot, show_split(slot.destinations)) for slot in options.schedule],
        "dates": [(special.date, show_split(special.destinations)) for special in options.dates],
    }


@login_required
def routing_export(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    contract = _routed_or_404(request, pk)
    if not (row := own_plans.current_plan(contract)):
        raise Http404
    return download("routing", kind, files.HEADER, files.plan_rows(contract.timeline.code, store.whole(row)))


@login_required
def edit_routing(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the plan's editor with a live quote or, once the customer continues, redirect to the new order."""
    contract = _routed_or_404(request, pk)
    must_own(request, contract.account.pk)
    if request.method == "POST":
        editor = Editor(request.POST, request.FILES)
    else:
        row = own_plans.last_plan(contract)
        editor = Editor(first_values(store.whole(row) if row else None), {})
    visit = editor.data.get("visit", "")[:32] or uuid.uuid4().hex
    context: dict[str, Any] = {"contract": contract, "editor": editor, "visit": visit}
    if request.method == "POST" and (plan := editor.plan()):
        head = editor.head.cleaned_data
        line = {
            "action": "change",
            "service": contract.timeline.code,
            "routing": plan,
            "refresh_zips": head["refresh_zips"],
        }
        outcome = quote_or_order(request, contract.account, visit=visit, day=head["effective_on"], line=line)
        if isinstance(outcome, HttpResponse):
            return outcome
        context["quote"] = outcome
    return render(request, "portal/routing_editor.html", context)
