"""The page on which all of an offering's elements and prices are edited, as one grid."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.admin.base import BaseAdmin, audit_of
from common.errors import Refused
from common.forms import refusals_shown_on
from common.words import counted
from tariffs import snapshot
from tariffs.admin.grid_form import OfferingGridForm
from tariffs.catalog import AMOUNT_TITLES
from tariffs.keys import term_name
from tariffs.models import Revision
from tariffs.revisions import editing, grid_editing

_MAY_NAME = ("tariffs.add_element", "tariffs.change_element")


def rates(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """Show the grid of an offering's prices in a draft, and save what is posted."""
    amount = request.GET.get("amount", "")
    drafted = snapshot.build(assuming=revision)[offering]
    form = OfferingGridForm(
        request.POST or None,
        published=snapshot.current()[offering],
        drafted=drafted,
        day=revision.effective_on,
        amount=amount if amount in AMOUNT_TITLES else "monthly",
        may_name=request.user.has_perms(_MAY_NAME),
    )
    if form.is_valid() and "redraw" not in request.POST:
        with refusals_shown_on(form):
            messages.success(request, _save(request, revision, offering, form))
            if "then_rules" in request.POST:
                return redirect("admin:tariffs_revision_provisions", revision.pk, offering)
            return redirect(request.get_full_path())
    return admin.page(
        request,
        "admin/tariffs/grid.html",
        f"Rates of {drafted} {revision.takes_effect}",
        original=revision,
        tariff=drafted,
        form=form,
        columns=[term_name(term) for term in form.columns],
    )


@transaction.atomic
def _save(request: HttpRequest, revision: Revision, offering: str, form: OfferingGridForm) -> str:
    """Save what was typed, then withdraw or raise the ticked rows if asked. Return the message to show."""
    tariff, percent, term = form.drafted, form.cleaned_data["percent"], form.cleaned_data["only_term"]
    edit = form.edit()
    if not edit.is_empty:
        grid_editing.save(revision, offering, edit, audit_of(request, f"Edited the rates of {tariff}"))
    if "withdraw" in request.POST:
        grid_editing.withdraw(revision, offering, form.chosen(), audit_of(request, f"Withdrew elements of {tariff}"))
        return "The draft withdraws the ticked rows."
    if "raise" in request.POST or percent is not None:  # A percentage that was typed is never dropped in silence.
        if percent is None:
            raise Refused("Enter a percentage. A negative one lowers the prices.")
        items, amount = form.chosen(), form.cleaned_data["amount"] or form.initial["amount"]
        sheet = snapshot.build(assuming=revision)[offering].sheet(revision.effective_on)
        keys = [key for key in sheet if key.item in items and (term is None or key.term == term)]
        audit = audit_of(request, f"Changed rates of {tariff} by {percent}%")
        changed = editing.raise_prices(revision, offering, keys, amount=amount, percent=percent, audit=audit)
        return f"Changed {counted(changed, 'price')} in the draft by {percent}%."
    return "Nothing was changed." if edit.is_empty else "Saved to the draft."
