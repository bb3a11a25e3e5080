"""The public guidebook. It reads only the snapshot, which holds nothing unpublished."""

from datetime import date

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from common import pdf
from common.forms import DayField
from tariffs import sheet_pdf, snapshot
from tariffs.changes import SYMBOLS
from tariffs.models import Revision
from tariffs.sheets import Sheet
from tariffs.states import STATES


class GuidebookForm(forms.Form):
    q = forms.CharField(label="Name or USOC", required=False)
    on = DayField(label="In force on", required=False)

    def day(self, today: date) -> date:
        self.is_valid()
        return self.cleaned_data.get("on") or today


def index(request: HttpRequest) -> HttpResponse:
    form = GuidebookForm(request.GET)
    day = form.day(timezone.localdate())
    sheets = [sheet for tariff in snapshot.current() if (sheet := Sheet(tariff, day)).exists]
    found = [
        {"state": STATES[sheet.tariff.state], "sheet": sheet, "matches": matches}
        for sheet in sheets
        if (matches := sheet.matches(form.cleaned_data.get("q", ""))) is not None
    ]
    context = {"form": form, "day": day, "found": sorted(found, key=lambda each: str(each["state"]))}
    return render(request, "guidebook/index.html", context, status=400 if form.errors else 200)


def _sheet(form: GuidebookForm, code: str) -> Sheet:
    tariff = snapshot.current().tariffs.get(code)
    if not tariff or not tariff.prices:
        raise Http404
    return Sheet(tariff, form.day(tariff.date_at(timezone.now())))


def offering(request: HttpRequest, code: str) -> HttpResponse:
    form = GuidebookForm(request.GET)
    sheet = _sheet(form, code)
    ids = [each.revision for each in snapshot.current().amendments if sheet.tariff.id in each.offerings]
    context = {
        "form": form,
        "sheet": sheet,
        "symbols": SYMBOLS,
        "revisions": Revision.objects.filter(pk__in=ids).order_by("-effective_on", "-published_at"),
    }
    return render(request, "guidebook/offering.html", context, status=400 if form.errors else 200)


def offering_pdf(request: HttpRequest, code: str) -> HttpResponse:
    form = GuidebookForm(request.GET)
    sheet = _sheet(form, code)
    if form.errors or not sheet.exists:
        return offering(request, code)
    return pdf.response(f"{code}-{sheet.day}", sheet_pdf.render(sheet))
