"""A revision's own page: what it changes, its record, and the buttons that move it on."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from common.admin.base import BaseAdmin, audit_of, user_id_of
from common.errors import Refused
from common.forms import PlainText
from tariffs.changes import SYMBOLS
from tariffs.models import Price, Provision, Revision
from tariffs.revisions import editing, workflow
from tariffs.revisions.review import Review

EDIT, APPROVE = "tariffs.change_revision", "tariffs.publish_revision"
# Each step's permission, and the words that the history gets.
STEPS = {
    "submit": (EDIT, "Submitted for approval"),
    "reopen": (EDIT, "Reopened as a draft"),
    "discard": (EDIT, "Discarded"),
    "drop": (EDIT, "Took a change out"),
    "reviewed": (APPROVE, "Reviewed afresh"),
    "approve": (APPROVE, "Approved and published"),
    "reject": (APPROVE, "Rejected"),
    "withdraw": (APPROVE, "Withdrawn"),
}


class StepForm(PlainText, forms.Form):
    """The button that was pressed, and the version of the revision and tariff that the page showed."""

    step = forms.ChoiceField(choices=[(step, step) for step in STEPS])
    version = forms.IntegerField()
    as_of = forms.DateTimeField(required=False)
    comment = forms.CharField(required=False)
    price = forms.IntegerField(required=False)
    provision = forms.IntegerField(required=False)


def review(admin: BaseAdmin, request: HttpRequest, revision: Revision) -> HttpResponse:
    """Show a revision's page or, on a POST, take the step that its button names."""
    if request.method == "POST":
        try:
            messages.success(request, f"{revision}: {_take_step(request, revision).lower()}.")
        except Refused as error:
            messages.error(request, str(error))
        return redirect(request.path)
    now = timezone.now()
    reviewed = Review(revision, now)
    editable = revision.status == Revision.Status.DRAFT and request.user.has_perm(EDIT)
    return admin.page(
        request,
        "admin/tariffs/revision.html",
        f"{revision}, effective {revision.takes_effect}",
        original=revision,
        review=reviewed,
        symbols=SYMBOLS,
        warnings=[] if revision.published_at else reviewed.warnings,
        overlapping=workflow.overlapping(revision) if revision.status == Revision.Status.SUBMITTED else [],
        as_of=reviewed.before.as_of.isoformat() if reviewed.before.as_of else "",
        editable=editable,
        own_work=revision.editors.filter(pk=user_id_of(request)).exists(),
        withdrawable=revision.status == Revision.Status.PUBLISHED and workflow.can_be_withdrawn(revision, now),
        tariffs=list(reviewed.after),
        drafted_prices=revision.prices.select_related("element__offering") if editable else [],
        drafted_provisions=revision.provisions.select_related("offering") if editable else [],
        record=revision.history.select_related("history_user").order_by("history_id"),
    )


def _take_step(request: HttpRequest, revision: Revision) -> str:
    """Check the user's permission, take the posted step, and return the words that describe it."""
    form = StepForm(request.POST)
    if not form.is_valid():
        raise Refused("That request was incomplete. Please try again.")
    given = form.cleaned_data
    step, comment = given["step"], given["comment"]
    permission, words = STEPS[step]
    if not request.user.has_perm(permission):
        raise PermissionDenied
    if step in ("reject", "withdraw") and not comment:
        raise Refused(f"Say why you {step} it.")
    audit = audit_of(request, f"{words}: {comment}" if comment else words)
    seen = workflow.Seen(given["version"], given["as_of"])
    match step:
        case "submit":
            workflow.submit(revision, seen, audit)
        case "reopen":
            workflow.reopen(revision, audit)
        case "discard" | "reject":
            workflow.reject(revision, audit)
        case "reviewed":
            workflow.review_again(revision, seen, audit)
        case "approve":
            workflow.approve(revision, seen, audit)
        case "withdraw":
            workflow.withdraw(revision, timezone.now(), audit)
        case "drop":
            editing.drop(_drafted_row(revision, given["price"], given["provision"]), audit)
    return words


def _drafted_row(revision: Revision, price_id: Any, provision_id: Any) -> Price | Provision:
    """Return the draft's price or provision. The form gives the id of one, and None for the other."""
    row = revision.prices.filter(pk=price_id).first() or revision.provisions.filter(pk=provision_id).first()
    if not row:
        raise Refused("That change is no longer in the draft.")
    return row
