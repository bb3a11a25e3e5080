"""The "Try it" page: a made-up customer's quotes and bills, and the buttons that keep them as a saved trial."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from billing.admin.trial_form import TrialForm, data_of
from billing.documents.invoice_layout import KIND_TITLES
from billing.trials import checking
from billing.trials.running import MonthsBill, TrialRun, run
from common import charts
from common.admin.base import BaseAdmin, admin_url, audit_of
from common.errors import Refused
from common.periods import DAY, billing_period
from tariffs import snapshot
from tariffs.catalog import Tariff
from tariffs.models import Offering, Revision
from tariffs.trials import saved
from tariffs.trials.spec import LATEST_DAY, LONGEST_NAME, Trial
from tariffs.trials.standing import held_still


class StepForm(forms.Form):
    """The button that was pressed, and the name of the trial that it is for."""

    step = forms.ChoiceField(choices=[("save", "save"), ("accept", "accept"), ("delete", "delete")])
    name = forms.RegexField(r"^[^\x00-\x1f]+\Z", max_length=LONGEST_NAME, strip=True)


@dataclass(frozen=True)
class Bench:
    """The tariff that is being tried."""

    tariff: Tariff
    day: date
    """The day whose prices and provisions saved trials are run on."""
    draft: Revision | None

    @classmethod
    def of(cls, offering: Offering, draft: Revision | None) -> "Bench":
        """Return an offering as an unpublished revision would leave it or, with none, as it was last revised."""
        if draft:
            return cls(snapshot.build(assuming=draft)[offering.code], draft.effective_on, draft)
        tariff = snapshot.current()[offering.code]
        return cls(tariff, max([tariff.date_at(timezone.now()), *tariff.change_days]), None)

    def form(self, data: Any) -> TrialForm:
        """Return the form. A blank one proposes the start of the first month that is wholly to come."""
        earliest = max(self.day, self.tariff.date_at(timezone.now()))
        return TrialForm(data, self.tariff, self.day, start=min(billing_period(earliest - DAY, 1).end, LATEST_DAY))


def address(offering: str, draft_id: int | None, name: str = "") -> str:
    """Return the URL of an offering's "Try it" page, or of one of its saved trials."""
    if draft_id:
        url = reverse("admin:tariffs_savedtrial_try_draft", args=[offering, draft_id])
    else:
        url = reverse("admin:tariffs_savedtrial_try", args=[offering])
    return f"{url}?{urlencode({'trial': name})}" if name else url


def try_it(admin: BaseAdmin, request: HttpRequest, bench: Bench) -> HttpResponse:
    """Show the trial that the query string describes or names. On a POST, take the step that its button names."""
    if request.method == "POST":
        try:
            return redirect(_take_step(request, bench))
        except Refused as error:
            messages.error(request, str(error))
            return redirect(request.get_full_path())
    tariff, draft = bench.tariff, bench.draft
    rows = saved.rows_of(tariff.id, draft)
    context: dict[str, Any] = {}
    if name := request.GET.get("trial"):
        if name not in rows:
            raise Http404
        trial = Trial(**rows[name].spec)
        form = bench.form(data_of(trial) | {"held": "on", "name": name})
        result = run(held_still(tariff, bench.day), trial)
        context = _results(result) | {"row": rows[name], "finding": checking.finding_of(tariff, name, trial, result)}
        context["is_own"] = not draft or rows[name].revision_id == draft.pk
    else:
        form = bench.form(request.GET if "start" in request.GET else None)
        if form.is_valid():
            context = _results(run(held_still(tariff, bench.day) if form.cleaned_data["held"] else tariff, form.trial))
    return admin.page(
        request,
        "admin/billing/trial/page.html",
        f"Try {tariff}" + (f", as in {str(draft).lower()}" if draft else ""),
        bench=bench,
        form=form,
        saved_names=list(rows),
        may_keep=not draft or draft.status == Revision.Status.DRAFT,
        **context,
    )


def _results(result: TrialRun) -> dict[str, Any]:
    """Return what the page shows of a run: a row for each month, with a column for each kind of charge that occurs."""
    present = {charge.subject.kind for bill in result.bills for charge in bill.charges}
    kinds = {kind: title for kind, title in KIND_TITLES.items() if kind in present}
    months, earlier_lines = [], None
    for bill in result.bills:
        lines = [(charge.description, charge.cents) for charge in bill.charges]
        months.append({"bill": bill, "cents": [_cents(bill, kind) for kind in kinds], "is_new": lines != earlier_lines})
        earlier_lines = lines
    labels = [f"{bill.period.start:%b %Y}" for bill in result.bills]
    series = {title: [_cents(bill, kind) for bill in result.bills] for kind, title in kinds.items()}
    return {"run": result, "months": months, "columns": series, "chart": charts.bars(labels, series)}


def _cents(bill: MonthsBill, kind: str) -> int:
    return sum(charge.cents for charge in bill.charges if charge.subject.kind == kind)


def _take_step(request: HttpRequest, bench: Bench) -> str:
    """Check the user's permission, take the posted step, and return the URL to show next."""
    if not any(request.user.has_perm(f"tariffs.{verb}_savedtrial") for verb in ("add", "change", "delete")):
        raise PermissionDenied
    form = StepForm(request.POST)
    if not form.is_valid():
        raise Refused(f"Give the trial a name, of up to {LONGEST_NAME} characters on one line.")
    step, name = form.cleaned_data["step"], form.cleaned_data["name"]
    tariff, draft = bench.tariff, bench.draft
    row = saved.rows_of(tariff.id, draft).get(name)
    verb = "delete" if step == "delete" else "change" if row else "add"
    if not request.user.has_perm(f"tariffs.{verb}_savedtrial"):
        raise PermissionDenied
    if step == "save":
        _save(request, bench, name, replaces=row is not None)
    elif not row:
        raise Refused(f"{tariff} no longer has a trial named “{name}”.")
    elif step == "accept":
        checking.accept(tariff, bench.day, name, audit_of(request, "Accepted the new amounts"), draft)
        messages.success(request, f"“{name}” now expects the new amounts.")
        if draft:
            return admin_url(draft)
    else:
        saved.delete(row, audit_of(request, "Deleted"))
        messages.success(request, f"“{name}” is deleted.")
        name = ""
    return address(tariff.code, draft.pk if draft else None, name)


def _save(request: HttpRequest, bench: Bench, name: str, *, replaces: bool) -> None:
    """Save the trial that the query string describes."""
    form = bench.form(request.GET)
    if not form.is_valid():
        raise Refused("Only a trial that runs can be saved.")
    # A trial that was opened in order to be altered carries its name in the query string.
    if replaces and name != request.GET.get("name"):
        raise Refused(f"There is already a trial named “{name}”. Choose another name, or open that one and alter it.")
    amounts = checking.save(bench.tariff, bench.day, name, form.trial, audit_of(request, "Saved"), bench.draft)
    messages.success(request, f"“{name}” is saved, and will be run in the review of each revision of {bench.tariff}.")
    if not form.cleaned_data["held"] and amounts != run(bench.tariff, form.trial).amounts():
        messages.warning(request, "Its amounts are not those that you saw, since a saved trial holds the tariff still.")
