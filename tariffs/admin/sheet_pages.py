"""The staff's rate sheet and price history: what a price was on a day, who set it, and what was known then."""

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone

from common import charts, limits, pdf
from common.admin.base import BaseAdmin
from common.admin.forms import StaffForm
from common.forms import DayField, validator
from common.periods import BEGINNING, add_months
from common.tables.download import KINDS, download
from tariffs import sheet_pdf, snapshot
from tariffs.admin.price_form import KeyForm
from tariffs.catalog import AMOUNT_TITLES
from tariffs.changes import SYMBOLS, compare
from tariffs.exporting import HEADER, price_rows
from tariffs.keys import term_name
from tariffs.models import Offering
from tariffs.queries import price_record
from tariffs.sheets import Sheet


class SheetForm(StaffForm):
    on = DayField(label="In force on", required=False)
    known_at = forms.DateTimeField(
        validators=[validator(limits.day)],
        label="As known at",
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local", "step": 1}),
    )
    since = DayField(label="Compare with", required=False)


def sheet(admin: BaseAdmin, request: HttpRequest, offering: Offering) -> HttpResponseBase:
    """Show an offering's rate sheet on a day, or download it in the `format` that the query string names."""
    form = SheetForm(request.GET)
    context = {"original": offering, "form": form, "symbols": SYMBOLS}
    if form.is_valid():
        known_at, since = form.cleaned_data["known_at"], form.cleaned_data["since"]
        tariff = (snapshot.build(known_at) if known_at else snapshot.current())[offering.code]
        shown = Sheet(tariff, form.cleaned_data["on"] or tariff.date_at(timezone.now()))
        kind = request.GET.get("format")
        if kind in KINDS:
            return download(f"{tariff.code}-{shown.day}", kind, HEADER, price_rows([tariff], shown.day))
        if kind == "pdf":
            return pdf.response(f"{tariff.code}-{shown.day}", sheet_pdf.render(shown))
        change = compare(tariff, since, tariff, shown.day).only_changes() if since else None
        context |= {"sheet": shown, "change": change}
    return admin.page(request, "admin/tariffs/sheet.html", str(offering), **context)


def price_history(admin: BaseAdmin, request: HttpRequest, offering: Offering) -> HttpResponse:
    """Show every revision of the price that the query string names, with a chart."""
    key = KeyForm(request.GET).key()
    entries = price_record(offering, key) if key else []
    if not key or not entries:
        raise Http404
    tariff, today = snapshot.current()[offering.code], timezone.localdate()
    change_days = [entry.revision.effective_on for entry in entries if entry.revision.effective_on > BEGINNING]
    first = add_months(min([today, *change_days]), -12)
    last = add_months(max([today, *change_days]), 3)
    days = sorted({first, *change_days, last})
    lines = {}
    for name, title in AMOUNT_TITLES.items():
        amounts = [getattr(tariff.row(key, day), name, None) for day in days]
        if any(amounts):
            lines[title] = amounts
    return admin.page(
        request,
        "admin/tariffs/price_history.html",
        f"{tariff.label(key.item)}, {term_name(key.term)}",
        original=offering,
        entries=entries,
        chart=charts.steps(days, lines),
    )
