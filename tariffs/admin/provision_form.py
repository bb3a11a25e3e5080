"""Builds the form for a kind of provision from its parameters' types."""

import types
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import pydantic
from django import forms
from django.utils.text import capfirst
from pydantic.fields import FieldInfo

from common import limits
from common.admin.forms import StaffForm
from common.forms import DayField
from tariffs.admin.parameter_fields import SPARE_PAIRS, ListField, PairsField, TableField
from tariffs.catalog import Tariff
from tariffs.provisions.base import SELECTS, Rule

_PLAIN_FIELDS: dict[type, type[forms.Field]] = {int: forms.IntegerField, Decimal: forms.DecimalField, date: DayField}
# Parameters that another page fills in. The form carries them over unseen.
_SET_ELSEWHERE = {"deck"}


def _bare(annotation: Any) -> Any:
    """Return the type without its constraints or `| None`."""
    if get_origin(annotation) in (Annotated, Union, types.UnionType):
        return _bare(get_args(annotation)[0])
    return annotation


def _selects(annotation: Any) -> bool:
    """Return whether a type is marked, at any depth, as naming elements."""
    return annotation == SELECTS or any(map(_selects, get_args(annotation)))


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, pydantic.BaseModel)


def _in_words(value: Any) -> str:
    """Return a choice or a default as the form shows it."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if not isinstance(value, str):
        return str(value)
    return capfirst(value.replace("-", " ").replace("month to month", "month-to-month"))


class ProvisionForm(StaffForm):
    """The form for one kind of provision. Once it is valid, `rule` is the provision that it describes."""

    def __init__(self, data: Any, tariff: Tariff, kind: type[Rule], code: str, rule: Rule | None) -> None:
        self.tariff, self.kind, self.code = tariff, kind, code
        defaults = {
            name: info.get_default(call_default_factory=True)
            for name, info in kind.model_fields.items()
            if not info.is_required()
        }
        super().__init__(data, initial=dict(rule) if rule else defaults)

    def add_fields(self) -> None:
        parameters = {name: info for name, info in self.kind.model_fields.items() if name not in Rule.model_fields}
        for name in sorted(parameters, key=self._rank):
            self.fields[name] = self._field(name, parameters[name])
        for name in _SET_ELSEWHERE.intersection(parameters):
            self.fields[name] = forms.CharField(required=False, disabled=True, widget=forms.HiddenInput)
        self.fields["paragraph"] = forms.CharField(
            required=False, max_length=40, help_text="Where your published tariff says this, if you have one."
        )
        self.fields["note"] = forms.CharField(
            required=False,
            max_length=limits.LONGEST_NOTE,
            widget=forms.Textarea({"rows": 2}),
            help_text="How the text was read. For staff only.",
        )

    def _rank(self, name: str) -> int:
        """Put first the parameters that must be given, and last the options that many kinds share."""
        if self.kind.model_fields[name].is_required():
            return 0
        return 2 if any(name in getattr(parent, "model_fields", {}) for parent in self.kind.__bases__) else 1

    def _field(self, name: str, info: FieldInfo) -> forms.Field:
        """Return the form field for one parameter: pairs, a table, a list or one input."""
        options: dict[str, Any] = {
            "label": info.title or capfirst(name.replace("_", " ")),
            "help_text": info.description or "",
            "required": info.is_required(),
        }
        annotation, selects = _bare(info.annotation), SELECTS in info.metadata or _selects(info.annotation)
        if _is_model(annotation):
            return TableField(self._columns(annotation), one_row=True, **options)
        if get_origin(annotation) is dict:
            key_type, value_type = map(_bare, get_args(annotation))
            left = self._single(key_type, selects, required=False)
            right = self._single(value_type, selects=False, required=False)
            rows = len(self.initial.get(name) or {}) + SPARE_PAIRS
            return PairsField(left, right, rows, **options)
        if get_origin(annotation) is tuple:
            member = _bare(get_args(annotation)[0])
            if _is_model(member):
                return TableField(self._columns(member), **options)
            if selects or get_origin(member) is Literal:
                choices = self._choices(member, selects)
                return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **options)
            return ListField(**options | {"help_text": f"Separate them with commas. {options['help_text']}"})
        return self._single(annotation, selects, **options)

    def _columns(self, model: type[pydantic.BaseModel]) -> dict[str, forms.Field]:
        """Return the fields for a table's row. Each only hints at its default, so an unused row is blank."""
        columns = {}
        for name, info in model.model_fields.items():
            field = self._field(name, info)
            default = "" if info.is_required() or info.default in (None, (), {}) else _in_words(info.default)
            if isinstance(field, forms.BooleanField):
                choices = [("", default), ("True", "Yes"), ("False", "No")]
                field = forms.ChoiceField(choices=choices, label=field.label, required=info.is_required())
            elif type(field) is forms.ChoiceField:
                field.choices = [("", default or "–"), *[choice for choice in list(field.widget.choices) if choice[0]]]
            elif default:
                field.widget.attrs["placeholder"] = default
            columns[name] = field
        return columns

    def _single(self, annotation: Any, selects: bool, **options: Any) -> forms.Field:
        """Return the form field for one value. `selects` says that the value is an element's selector."""
        if selects or get_origin(annotation) is Literal:
            return forms.ChoiceField(choices=[("", "–"), *self._choices(annotation, selects)], **options)
        if annotation is bool:
            return forms.BooleanField(**options | {"required": False})
        return _PLAIN_FIELDS.get(annotation, forms.CharField)(**options)

    def _choices(self, annotation: Any, selects: bool) -> list[tuple[str, str]]:
        """Return the offering's elements and variants if `selects`, and otherwise the values of a `Literal`."""
        if selects:
            return [(selector, self.tariff.label(selector)) for selector in self.tariff.selectors()]
        return [(value, _in_words(value)) for value in get_args(annotation) if value != ""]

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            given = {}
            for name, value in self.cleaned_data.items():
                if value not in (None, ""):
                    given[name] = value
                elif type(None) in get_args(self.kind.model_fields[name].annotation):
                    given[name] = None  # Blank means none, even where the default is something.
            try:
                self.rule = self.kind(code=self.code, **given)
            except pydantic.ValidationError as error:
                self._show_errors(error)
        return self.cleaned_data

    def _show_errors(self, error: pydantic.ValidationError) -> None:
        """Put the first of pydantic's complaints about each parameter on its form field."""
        for problem in error.errors():
            name, *within = problem["loc"] or [None]
            name = name if name in self.fields else None
            message = "Give at least one." if problem["type"] == "too_short" else problem["msg"]
            message = message.removeprefix("Value error, ").replace("Input should", "This should")
            if name is None:
                self.add_error(None, message)
            elif name not in self.errors:
                self.add_error(str(name), _place(self.fields[str(name)], within) + message)


def _place(field: forms.Field, path: list[Any]) -> str:
    """Return the words that say where in a table a complaint is, such as "Row 2, Percent: "."""
    words = []
    for step in path:
        if not isinstance(field, TableField):
            break
        if isinstance(step, int):
            words.append(f"Row {step + 1}")
        elif step in field.columns:
            field = field.columns[step]
            words.append(str(field.label))
    return f"{', '.join(words)}: " if words else ""
