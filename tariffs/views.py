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
        """Return the day that was asked for, or `today` if it is missing or invalid."""
        self.is_valid()
        return self.cleaned_data.get("on") or today


def index(request: HttpRequest) -> HttpResponse:
    """List by state the offerings that have prices on a day and match the search. Those with no state come first."""
    form = GuidebookForm(request.GET)
    day = form.day(timezone.localdate())
    found = []
    for tariff in snapshot.current():
        sheet = Sheet(tariff, day)
        if not sheet.exists:
            continue
        matches = sheet.matches(form.cleaned_data.get("q", ""))
        if matches is not None:
            found.append({"state": STATES.get(tariff.state, ""), "sheet": sheet, "matches": matches})
    context = {"form": form, "day": day, "found": sorted(found, key=lambda result: str(result["state"]))}
    return render(request, "guidebook/index.html", context, status=400 if form.errors else 200)


def _sheet(form: GuidebookForm, code: str) -> Sheet:
    tariff = snapshot.current().tariffs.get(code)
    if not tariff or not tariff.prices:
        raise Http404
    return Sheet(tariff, form.day(tariff.date_at(timezone.now())))


def offering(request: HttpRequest, code: str) -> HttpResponse:
    """Show an offering's rate sheet on a day, and the revisions that have changed it."""
    form = GuidebookForm(request.GET)
    sheet = _sheet(form, code)
    amendments = snapshot.current().amendments
    revision_ids = [amendment.revision for amendment in amendments if sheet.tariff.id in amendment.offerings]
    context = {
        "form": form,
        "sheet": sheet,
        "symbols": SYMBOLS,
        "revisions": Revision.objects.filter(pk__in=revision_ids).order_by("-effective_on", "-published_at"),
    }
    return render(request, "guidebook/offering.html", context, status=400 if form.errors else 200)


def offering_pdf(request: HttpRequest, code: str) -> HttpResponse:
    """Return the rate sheet as a PDF, or the offering's page if the day is invalid or has no prices."""
    form = GuidebookForm(request.GET)
    sheet = _sheet(form, code)
    if form.errors or not sheet.exists:
        return offering(request, code)
    return pdf.response(f"{code}-{sheet.day}", sheet_pdf.render(sheet))
