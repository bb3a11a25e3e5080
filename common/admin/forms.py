"""Plain forms that look like the rest of the admin."""

from collections.abc import Sequence
from typing import Any

from django import forms
from unfold import widgets

from common.forms import PlainText
from common.tables import cells


class AmountField(forms.CharField):
    """A field for dollars, typed as the imports take them, such as `$1,165.00`. It cleans to a Decimal."""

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
    """A field for an amount above zero, typed in dollars and cleaned to whole cents."""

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


class StaffForm(PlainText, forms.Form):
    """A plain form whose widgets get the admin theme's styles."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.add_fields()
        for field in self.fields.values():
            classes = _css_classes(field.widget)
            if classes:
                field.widget.attrs.setdefault("class", " ".join(classes))

    def add_fields(self) -> None:
        """Override this to add fields that depend on what the form is about, in time for them to be styled."""

    def set_choices(self, name: str, choices: Sequence[tuple[Any, str]]) -> None:
        """Give a choice field the choices that depend on what the form is about."""
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices


def _css_classes(widget: forms.Widget) -> Sequence[str]:
    classes: Sequence[str]
    if isinstance(widget, forms.CheckboxInput):
        classes = widgets.CHECKBOX_CLASSES
    elif isinstance(widget, forms.CheckboxSelectMultiple | forms.RadioSelect):
        classes = ["tb-choices"]
    elif isinstance(widget, forms.FileInput | forms.HiddenInput | forms.MultiWidget):
        classes = []
    elif isinstance(widget, forms.Select):
        classes = ["tb-select"]
    elif isinstance(widget, forms.Textarea):
        classes = widgets.TEXTAREA_CLASSES
    else:
        classes = widgets.INPUT_CLASSES
    return classes
