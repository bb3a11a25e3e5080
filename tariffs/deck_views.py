"""The public guidebook's pages for rate decks. They show only decks that a published provision names."""

from datetime import date

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from common.forms import DayField
from common.tables.download import download
from tariffs import snapshot
from tariffs.catalog import Tariff
from tariffs.decks.finding import number_rates
from tariffs.decks.forms import NumberField
from tariffs.decks.sheet import HEADER, sheet_rows
from tariffs.provisions.metering import RateDeck


class _LookupForm(forms.Form):
    number = NumberField()
    on = DayField(label="In force on", required=False)


def _tariff_and_day(form: _LookupForm, code: str) -> tuple[Tariff, date]:
    tariff = snapshot.current().tariffs.get(code)
    if not tariff or not tariff.prices:
        raise Http404
    form.is_valid()
    return tariff, form.cleaned_data.get("on") or tariff.date_at(timezone.now())


def call_rates(request: HttpRequest, code: str) -> HttpResponse:
    """Show what a call to a number costs on a day."""
    form = _LookupForm(request.GET)
    tariff, day = _tariff_and_day(form, code)
    number = "" if form.errors else form.cleaned_data["number"]
    context = {
        "form": form,
        "tariff": tariff,
        "day": day,
        "number": number,
        "rates": number_rates(tariff, number, day) if number else [],
        "rules": [(rule, rule.sentence(tariff)) for rule in tariff.rules(RateDeck, day)],
    }
    return render(request, "guidebook/call_rates.html", context, status=400 if form.errors else 200)


def deck_export(request: HttpRequest, code: str, kind: str) -> HttpResponseBase:
    """Download the deck of the provision that `?provision=` names, or of the offering's first."""
    form = _LookupForm(request.GET)
    tariff, day = _tariff_and_day(form, code)
    for rule in tariff.rules(RateDeck, day):
        if not form.errors and request.GET.get("provision", rule.code) == rule.code:
            return download(f"{code}-{rule.code}-{day}", kind, HEADER, sheet_rows(tariff.deck(rule.deck)))
    return call_rates(request, code)
