"""The admin pages for saved matchings."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextareaWidget, UnfoldAdminTextInputWidget

from common.admin.base import AuditedAdmin, ReasonForm
from common.models import SavedMatching
from common.tables.columns import Column
from common.tables.matching import BadMatching, Matching, read_pairs, read_place, show_place

COLUMNS_BY_KIND: dict[str, list[Sequence[Column]]] = {}
"""The possible columns of each kind of file that a matching can be saved for. `config.admin` fills it."""


class _PairsField(forms.CharField):
    """A dict, edited as a line for each entry: `account = Cust No`."""

    widget = UnfoldAdminTextareaWidget({"rows": 6})

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return "\n".join(f"{name} = {show_place(text)}" for name, text in value.items())
        return value

    def clean(self, value: Any) -> dict[str, str]:
        try:
            return read_pairs(line for line in super().clean(value).splitlines() if line.strip())
        except BadMatching as error:
            raise forms.ValidationError(str(error)) from error

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), (data or "").replace("\r\n", "\n"))


def _kinds() -> list[tuple[str, str]]:
    return [(kind, kind.capitalize()) for kind in sorted(COLUMNS_BY_KIND)]


class SavedMatchingForm(ReasonForm):
    kind = forms.ChoiceField(label="Import", choices=_kinds, widget=UnfoldAdminSelectWidget)
    columns = _PairsField(
        required=False,
        help_text="A line for each of our columns that is not found by its name: account = Cust No, or account = #3 "
        "for the third column. With nothing after the equals sign, it is not read at all.",
    )
    fixed = _PairsField(required=False, label="Fixed values", help_text="A line for each: class = residence.")

    def clean(self) -> dict[str, Any]:
        super().clean()
        values = self.cleaned_data
        if self.errors:
            return values
        values["columns"] = {name: read_place(text, values["has_header"]) for name, text in values["columns"].items()}
        kind = values.get("kind") or self.instance.kind
        others = SavedMatching.objects.filter(kind=kind, name__iexact=values["name"]).exclude(pk=self.instance.pk)
        if others.exists():
            self.add_error("name", f"There is already a matching of this name for {kind}.")
        matching = Matching(values["columns"], values["fixed"], values["day_first"], values["has_header"])
        # Usage has two sets of columns: our own, and those of a switch's calls.
        possible = COLUMNS_BY_KIND.get(kind, [[]])
        likeliest = max(possible, key=lambda columns: sum(matching.mentions(column.name) for column in columns))
        try:
            matching.check(likeliest)
        except BadMatching as error:
            raise forms.ValidationError(str(error)) from error
        return values


@admin.register(SavedMatching)
class SavedMatchingAdmin(AuditedAdmin):
    form = SavedMatchingForm
    list_display = ["name", "kind", "reads"]
    list_filter = ["kind"]
    search_fields = ["name"]
    readonly_fields = ["reads"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj and not self.has_change_permission(request, obj):
            return ["name", "kind", "reads"]
        return ["name", "kind", "columns", "fixed", "has_header", "day_first"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        if obj and "kind" in form.base_fields:  # Whatever uses it counts on its kind.
            form.base_fields["kind"] = forms.CharField(label="Import", disabled=True, widget=UnfoldAdminTextInputWidget)
        return form

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("common.delete_savedmatching")

    def reads(self, saved: SavedMatching) -> str:
        return str(saved.matching) or "Every column by its name"
