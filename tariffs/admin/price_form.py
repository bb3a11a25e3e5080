"""The page that edits one whole row of a draft: a new variant or term, or a USOC, paragraph or note."""

import re
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from common import limits
from common.admin.base import BaseAdmin, audit_of
from common.admin.forms import AmountField, StaffForm
from common.codes import slug
from tariffs import snapshot
from tariffs.catalog import AMOUNT_TITLES, Tariff
from tariffs.keys import LONGEST_TERM, VARIANT, PriceKey
from tariffs.models import Revision
from tariffs.revisions import editing


class KeyForm(forms.Form):
    """Reads a row's key from a link's query string."""

    element = forms.CharField()
    variant = forms.CharField(required=False)
    term = forms.IntegerField(required=False)

    def key(self) -> PriceKey | None:
        return PriceKey(**self.cleaned_data) if self.is_valid() else None


class PriceForm(StaffForm):
    """Every field of one price. The key of an existing row cannot be changed."""

    def __init__(self, data: Any, tariff: Tariff, initial: dict[str, Any]) -> None:
        self.tariff = tariff
        super().__init__(data, initial=initial)

    def add_fields(self) -> None:
        elements = [(code, element.name) for code, element in self.tariff.elements.items()]
        self.fields |= {
            "element": forms.ChoiceField(choices=elements),
            "variant": forms.CharField(required=False, max_length=60, help_text="If it comes in several, such as 1g."),
            "term": forms.IntegerField(
                required=False,
                min_value=0,
                max_value=LONGEST_TERM,
                help_text="Months. 0 is month-to-month, and blank is any term.",
            ),
            **{name: AmountField(label=title) for name, title in AMOUNT_TITLES.items()},
            "usoc": forms.CharField(label="USOC", required=False, max_length=100),
            "paragraph": forms.CharField(required=False, max_length=40),
            "note": forms.CharField(
                required=False,
                max_length=limits.LONGEST_NOTE,
                widget=forms.Textarea({"rows": 2}),
                help_text="For staff only.",
            ),
        }
        if self.initial:
            for name in PriceKey._fields:
                self.fields[name].disabled = True

    def clean_variant(self) -> str:
        variant = slug(self.cleaned_data["variant"])
        if variant and not re.fullmatch(VARIANT, variant):
            raise forms.ValidationError("Use letters, digits and hyphens.")
        return variant


def price(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """Edit the row that the query string names or, if it names none, add a row."""
    tariff = snapshot.build(assuming=revision)[offering]
    key = KeyForm(request.GET).key()
    initial = {}
    if key:
        initial = key._asdict() | editing.values_of(tariff.row(key, revision.effective_on))
    form = PriceForm(request.POST or None, tariff, initial)
    back = reverse("admin:tariffs_revision_grid", args=[revision.pk, offering])
    if form.is_valid():
        values = dict(form.cleaned_data)
        chosen = PriceKey(values.pop("element"), values.pop("variant"), values.pop("term"))
        if key or not tariff.row(chosen, revision.effective_on):
            editing.set_prices(
                revision, offering, {chosen: values}, audit_of(request, f"Edited {chosen.item} in {tariff}")
            )
            return redirect(back)
        form.add_error(None, "The sheet already has this row. Open it from the grid.")
    return admin.form_page(request, f"A price of {tariff}", form, "Save to the draft", original=revision, back=back)
