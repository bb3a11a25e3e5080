"""Plain forms that look like the rest of the admin."""

from typing import Any

from django import forms
from unfold import widgets

from common.periods import BEGINNING, LATEST

_STYLES: list[tuple[tuple[type[forms.Widget], ...], list[str]]] = [
    ((forms.CheckboxInput,), widgets.CHECKBOX_CLASSES),
    ((forms.CheckboxSelectMultiple, forms.RadioSelect, forms.FileInput, forms.HiddenInput), []),
    ((forms.Select,), ["tb-select"]),
    ((forms.Textarea,), widgets.TEXTAREA_CLASSES),
    ((forms.Widget,), widgets.INPUT_CLASSES),
]


class DayField(forms.DateField):
    widget = forms.DateInput(
        {"type": "date", "min": BEGINNING.isoformat(), "max": LATEST.isoformat()}, format="%Y-%m-%d"
    )

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not BEGINNING <= value <= LATEST:
            raise forms.ValidationError(f"Enter a date from {BEGINNING.year} to {LATEST.year}.")


class StaffForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.add_fields()
        for field in self.fields.values():
            classes = next(classes for kinds, classes in _STYLES if isinstance(field.widget, kinds))
            field.widget.attrs.setdefault("class", " ".join(classes))

    def add_fields(self) -> None:
        """For fields that depend on what the form is about."""
