"""The page that starts a new offering: blank, from an example, or as a copy."""

import zoneinfo
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from common.admin.base import BaseAdmin, audit_of
from common.admin.forms import StaffForm
from common.codes import slug
from common.forms import DayField, refusals_shown_on
from tariffs import snapshot
from tariffs.files import examples, exporting, starting
from tariffs.files.book import OfferingFile
from tariffs.models import Offering
from tariffs.models.offering import validate_code
from tariffs.revisions.elements import code_for
from tariffs.sheets import Sheet
from tariffs.states import STATES

NO_STATE = "None: it is sold in several"
_PERMISSIONS = ("tariffs.add_offering", "tariffs.add_element", "tariffs.add_revision", "tariffs.change_revision")


def time_zones() -> list[tuple[str, str]]:
    """Return the choices of time zone."""
    names = {name for name in zoneinfo.available_timezones() if name.startswith(("America/", "Pacific/"))}
    return [(name, name) for name in sorted({*names, settings.TIME_ZONE})]


class NewOfferingForm(StaffForm):
    start = forms.ChoiceField(
        choices=[("blank", "Blank"), ("example", "From an example"), ("copy", "A copy")], initial="blank"
    )
    example = forms.ChoiceField(required=False)
    original = forms.ChoiceField(label="Offering to copy", required=False)
    name = forms.CharField(max_length=100, help_text="As customers will read it.")
    code = forms.CharField(
        required=False,
        max_length=40,
        help_text="For files and the API. It cannot be changed. Leave it empty to make it from the name.",
    )
    state = forms.ChoiceField(
        required=False, choices=[("", NO_STATE), *STATES.items()], help_text="A state's surcharges need its state."
    )
    time_zone = forms.ChoiceField(choices=time_zones, help_text="Its days begin and end here.")
    effective_on = DayField(
        label="Effective date",
        initial=timezone.localdate,
        help_text="The first day of its prices. To import services that you already have, go back to the oldest.",
    )
    description = forms.CharField(
        required=False, widget=forms.Textarea({"rows": 2}), help_text="A sentence for the public guidebook."
    )

    def add_fields(self) -> None:
        self.examples = examples.books()
        published = [(tariff.code, str(tariff)) for tariff in snapshot.current() if tariff.prices]
        self.set_choices("example", [(book.code, book.name) for book in self.examples])
        self.set_choices("original", [("", "Choose one"), *published])
        self.fields["time_zone"].initial = settings.TIME_ZONE

    def clean_code(self) -> str:
        code = slug(self.cleaned_data["code"])
        if code:
            validate_code(code)
        return code

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("start") == "example" and given.get("example") == "":
            self.add_error("example", "Choose an example.")
        if given.get("start") == "copy" and given.get("original") == "":
            self.add_error("original", "Choose the offering to copy.")
        if "name" in given and Offering.objects.filter(name__iexact=given["name"], state=given.get("state")).exists():
            self.add_error("name", "There is already an offering with this name and state.")
        return given

    def offering(self) -> Offering:
        """Return the offering that the form describes, unsaved."""
        details = {name: self.cleaned_data[name] for name in ("name", "state", "time_zone", "description")}
        code = self.cleaned_data["code"]
        if not code:
            code = code_for(f"{details['state']} {details['name']}", snapshot.current().tariffs, "offering")
        return Offering(code=code, **details)

    def book(self) -> OfferingFile | None:
        """Return the book to start from, or None for a blank start."""
        given = self.cleaned_data
        if given["start"] == "copy":
            return exporting.book_of(given["original"], given["effective_on"])
        return examples.read(given["example"]) if given["start"] == "example" else None


def new_offering(admin: BaseAdmin, request: HttpRequest) -> HttpResponse:
    """Make an offering and its draft, and go on to its grid."""
    if not request.user.has_perms(_PERMISSIONS):
        raise PermissionDenied
    original = request.GET.get("copy")
    form = NewOfferingForm(request.POST or None, initial={"start": "copy", "original": original} if original else {})
    if form.is_valid():
        with refusals_shown_on(form):
            day = form.cleaned_data["effective_on"]
            outcome = starting.start(form.offering(), form.book(), day, audit_of(request, "Started a new offering"))
            offering, (revision, *later) = outcome.offering, outcome.revisions
            messages.success(request, f"{offering} is drafted in {str(revision).lower()}. Customers cannot see it yet.")
            for other in later:
                messages.warning(request, f"The original changes {other.takes_effect}. {other} drafts that change.")
            if Sheet(snapshot.build(assuming=revision)[offering.code], day).closure:
                messages.warning(request, "Like the original, it is closed. To sell it, remove its Closure rules.")
            return redirect("admin:tariffs_revision_grid", revision.pk, offering.code)
    return admin.page(request, "admin/tariffs/new_offering.html", "New offering", form=form)
