"""Builds the form for a kind of provision from its parameters' types."""

import re
import types
from decimal import Decimal
from itertools import chain
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import pydantic
from django import forms
from django.utils.text import capfirst
from pydantic.fields import FieldInfo

from common.admin.forms import StaffForm
from tariffs.catalog import Tariff
from tariffs.provisions.base import SELECTS, Rule

SPARE_PAIRS = 4


class ListField(forms.CharField):
    """A text field for several values, typed with commas between."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[str]:
        return [word for word in re.split(r"[,\s]+", super().clean(value)) if word]


class PairsWidget(forms.MultiWidget):
    """Shows a dictionary as rows of two inputs."""

    template_name = "admin/tariffs/pairs_widget.html"

    def decompress(self, value: Any) -> list[Any]:
        return list(chain.from_iterable((value or {}).items()))


class PairsField(forms.MultiValueField):
    """A small table of two columns, with a few empty rows to spare."""

    def __init__(self, left: forms.Field, right: forms.Field, rows: int, **options: Any) -> None:
        fields = [left, right] * rows
        for field in (left, right):
            field.widget.attrs |= {"class": "tb-select", "aria-label": options["label"]}
        widget = PairsWidget([field.widget for field in fields])
        super().__init__(fields, widget=widget, require_all_fields=False, **options | {"required": False})

    def compress(self, values: list[Any]) -> dict[Any, Any]:
        pairs = [(left, right) for left, right in zip(values[::2], values[1::2], strict=True) if left or right]
        if any(left in (None, "") or right in (None, "") for left, right in pairs):
            raise forms.ValidationError("Fill in both halves of each row that you use.")
        if len(dict(pairs)) < len(pairs):
            raise forms.ValidationError("Each may be listed once.")
        return dict(pairs)


def _bare(annotation: Any) -> Any:
    """Return the type without its constraints or `| None`."""
    if get_origin(annotation) in (Annotated, Union, types.UnionType):
        return _bare(get_args(annotation)[0])
    return annotation


class ProvisionForm(StaffForm):
    """The form for one kind of provision. Once it is valid, `rule` is the provision that it describes."""

    def __init__(self, data: Any, tariff: Tariff, kind: type[Rule], code: str, rule: Rule | None) -> None:
        self.tariff, self.kind, self.code = tariff, kind, code
        defaults = {name: info.default for name, info in kind.model_fields.items() if not info.is_required()}
        super().__init__(data, initial=dict(rule) if rule else defaults)

    def add_fields(self) -> None:
        for name, info in self.kind.model_fields.items():
            if name not in Rule.model_fields:
                self.fields[name] = self._field(name, info)
        self.fields["paragraph"] = forms.CharField(max_length=40, help_text="Where the published tariff says this.")
        self.fields["note"] = forms.CharField(
            required=False, widget=forms.Textarea({"rows": 2}), help_text="How the text was read. For staff only."
        )

    def _field(self, name: str, info: FieldInfo) -> forms.Field:
        """Return the form field for one parameter: a table for a dictionary, a list for a tuple, or one input."""
        options: dict[str, Any] = {
            "label": info.title or capfirst(name.replace("_", " ")),
            "help_text": info.description or "",
            "required": info.is_required(),
        }
        annotation, selects = _bare(info.annotation), SELECTS in info.metadata
        if get_origin(annotation) is dict:
            key_type, value_type = map(_bare, get_args(annotation))
            left = self._single(key_type, selects, required=False)
            right = self._single(value_type, selects=False, required=False)
            rows = len(self.initial.get(name) or {}) + SPARE_PAIRS
            return PairsField(left, right, rows, **options)
        if get_origin(annotation) is tuple:
            if choices := self._choices(_bare(get_args(annotation)[0]), selects):
                return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **options)
            return ListField(**options | {"help_text": f"Separate them with commas. {options['help_text']}"})
        return self._single(annotation, selects, **options)

    def _single(self, annotation: Any, selects: bool, **options: Any) -> forms.Field:
        """Return the form field for one value. `selects` says that the value is an element's selector."""
        if choices := self._choices(annotation, selects):
            return forms.ChoiceField(choices=[("", "–"), *choices], **options)
        if annotation is bool:
            return forms.BooleanField(**options | {"required": False})
        plain: dict[type, type[forms.Field]] = {int: forms.IntegerField, Decimal: forms.DecimalField}
        return plain.get(annotation, forms.CharField)(**options)

    def _choices(self, annotation: Any, selects: bool) -> list[tuple[str, str]]:
        """Return the choices for a value, or an empty list if it is typed freely."""
        if selects:
            return [(selector, self.tariff.label(selector)) for selector in self.tariff.selectors()]
        if get_origin(annotation) is Literal:
            return [(value, capfirst(value.replace("-", " "))) for value in get_args(annotation) if value]
        return []

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
            try:
                self.rule = self.kind(code=self.code, **given)
            except pydantic.ValidationError as error:
                self._show_errors(error)
        return self.cleaned_data

    def _show_errors(self, error: pydantic.ValidationError) -> None:
        """Put the first of pydantic's complaints about each parameter on its form field."""
        for problem in error.errors():
            field = str(problem["loc"][0]) if problem["loc"] else None
            message = "Give at least one." if problem["type"] == "too_short" else problem["msg"]
            if field not in self.errors:
                self.add_error(field, message.removeprefix("Value error, "))
