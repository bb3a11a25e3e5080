"""Plain forms that look like the rest of the admin."""

from typing import Any

from django import forms
from unfold import widgets

from common.tables import cells

_STYLES: list[tuple[tuple[type[forms.Widget], ...], list[str]]] = [
    ((forms.CheckboxInput,), widgets.CHECKBOX_CLASSES),
    ((forms.CheckboxSelectMultiple, forms.RadioSelect), ["tb-choices"]),
    ((forms.FileInput, forms.HiddenInput, forms.MultiWidget), []),
    ((forms.Select,), ["tb-select"]),
    ((forms.Textarea,), widgets.TEXTAREA_CLASSES),
    ((forms.Widget,), widgets.INPUT_CLASSES),
]


class AmountField(forms.CharField):
    """Takes an amount as the imports do, such as `$1,165.00`."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def __init__(self, *, required: bool = False, **options: Any) -> None:
        super().__init__(required=required, **options)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return cells.amount(text, cells.Conventions()) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return bool(self.to_python(initial) != self.to_python(data))
        except forms.ValidationError:
            return True


class CentsField(forms.CharField):
    """An amount of more than nothing, cleaned to whole cents."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def clean(self, value: Any) -> int | None:
        if not (text := super().clean(value)):
            return None
        try:
            cents = cells.cents(text, cells.Conventions())
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        if cents <= 0:
            raise forms.ValidationError("Enter more than nothing.")
        return cents


class StaffForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.add_fields()
        for field in self.fields.values():
            classes = next(classes for kinds, classes in _STYLES if isinstance(field.widget, kinds))
            if classes:
                field.widget.attrs.setdefault("class", " ".join(classes))

    def add_fields(self) -> None:
        """For fields that depend on what the form is about."""
