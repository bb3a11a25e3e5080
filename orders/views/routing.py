import uuid
from datetime import datetime
from typing import Any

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
from orders.forms.routing_plan import Editor, Written, first_values, grid
from orders.models import RoutingPlan
from orders.routing import files, notation, store
from orders.routing.plan import show_split
from orders.views.contracts import contract_or_404
from orders.views.requests import quote_or_order

ZIPS_SHOWN = 12


class CallForm(forms.Form):
    zip = Written(lambda text: notation.zip_code(text) if text else None, "Caller's ZIP code", required=False)
    at = forms.DateTimeField(label="Local time", required=False, widget=forms.DateTimeInput({"type": "datetime-local"}))

    def clean_at(self) -> datetime:
        if not (moment := self.cleaned_data["at"]):
            return timezone.now()
        if not BEGINNING <= moment.date() <= LATEST:
            raise forms.ValidationError(f"Enter a date from {BEGINNING.year} to {LATEST.year}.")
        return moment.replace(tzinfo=None)  # type: ignore[no-any-return]


def _routed_or_404(request: HttpRequest, pk: int) -> Contract:
    if not (contract := contract_or_404(request, pk)).is_routed:
        raise Http404
    return contract


@login_required
def routing(request: HttpRequest, pk: int) -> HttpResponse:
    contract, form = _routed_or_404(request, pk), CallForm(request.GET if "zip" in request.GET else None)
    context: dict[str, Any] = {"contract": contract, "form": form, "may_order": owns(request, contract.account.pk)}
    if form.is_valid():
        with refusals_shown_on(form):
            context["route"] = store.route(
                contract.timeline, form.cleaned_data["zip"], form.cleaned_data["at"]
            ).as_json()
            for each in context["route"]["destinations"]:
                each["number"] = notation.show_number(each["number"])
    if row := store.in_force(pk, contract.shown_day):
        plan = store.whole(row)
        context |= {
            "default": notation.show_number(plan.default),
            "areas": [
                (
                    area,
                    map(notation.show_zip, area.zips[:ZIPS_SHOWN]),
                    len(area.zips[ZIPS_SHOWN:]),
                    show_split(area.destinations),
                )
                for area in plan.areas
            ],
            "places": [
                {
                    "title": options.title,
                    "grid": grid(options),
                    "slots": [(slot, show_split(slot.destinations)) for slot in options.schedule],
                    "dates": [(each.date, show_split(each.destinations)) for each in options.dates],
                }
                for options in plan.options
            ],
        }
    context["versions"] = RoutingPlan.objects.filter(service=pk).defer("outline").select_related("order")
    return render(request, "portal/routing.html", context)


@login_required
def routing_export(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    contract = _routed_or_404(request, pk)
    if not (row := store.in_force(pk, contract.shown_day)):
        raise Http404
    return download("routing", kind, files.HEADER, files.plan_rows(contract.timeline.code, store.whole(row)))


@login_required
def edit_routing(request: HttpRequest, pk: int) -> HttpResponse:
    contract = _routed_or_404(request, pk)
    must_own(request, contract.account.pk)
    if request.method == "POST":
        editor = Editor(request.POST, request.FILES)
    else:
        row = store.in_force(pk)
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
        outcome = quote_or_order(request, contract.account, visit, head["effective_on"], line)
        if isinstance(outcome, HttpResponse):
            return outcome
        context["quote"] = outcome
    return render(request, "portal/routing_editor.html", context)
