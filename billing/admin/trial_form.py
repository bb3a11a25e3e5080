"""The form of the "Try it" page. It shows only the fields that the offering has a use for, or that are filled in."""

import re
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django import forms
from pydantic import ValidationError

from billing.trials.metered import metered_types
from common.admin.forms import AmountField, StaffForm
from common.forms import DayField
from tariffs.catalog import Tariff
from tariffs.keys import term_name
from tariffs.provisions.base import Rule
from tariffs.provisions.commitment import SpendingCommitment
from tariffs.provisions.contract_prices import NegotiatedPrice
from tariffs.provisions.outages import OutageTable
from tariffs.provisions.paying import Mileage
from tariffs.provisions.renewal import AutomaticRenewal, NoticePeriod
from tariffs.provisions.termination import UsageCommitment
from tariffs.provisions.usage import OutageCredit
from tariffs.trials.spec import MOST_ITEMS, MOST_MONTHS, MOST_USAGE_ROWS, Trial

_SPARE_ROWS = 2
# The fields that matter only under certain kinds of provision.
_NEEDED_BY: dict[str, tuple[type[Rule], ...]] = {
    "price": (NegotiatedPrice,),
    "miles": (Mileage,),
    "commitment": (SpendingCommitment,),
    "minimum_calls": (UsageCommitment,),
    "discount_rate": (UsageCommitment,),
    "decline_renewal": (AutomaticRenewal,),
    "notice": (NoticePeriod,),
    "outages": (OutageCredit, OutageTable),
}


class MonthsField(forms.CharField):
    """A field for some of a trial's months, typed as `1-3, 6`. It cleans to a list of numbers."""

    widget = forms.TextInput({"placeholder": "every month"})

    def clean(self, value: Any) -> list[int]:
        months: set[int] = set()
        for part in re.sub(r"\s*[-–]\s*", "-", super().clean(value)).replace(",", " ").split():
            if not (found := re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", part)):
                raise forms.ValidationError("Give months by their numbers, such as 1-3, 6.")
            first, last = int(found[1]), int(found[2] or found[1])
            if not 1 <= first <= last <= MOST_MONTHS:
                raise forms.ValidationError(f"Months run forward from 1 to {MOST_MONTHS}, so {part} cannot be right.")
            months.update(range(first, last + 1))
        return sorted(months)


class _Row(forms.Form):
    """One row of a table in the form. A row that is left empty is passed over."""

    def __init__(self, data: Any, prefix: str, shown: Collection[str], choices: list[tuple[str, str]]) -> None:
        super().__init__(data, prefix=prefix, empty_permitted=True, use_required_attribute=False)
        self.fields = {name: field for name, field in self.fields.items() if name in shown}
        for field in self.fields.values():
            field.widget.attrs |= {"class": "tb-select", "aria-label": field.label}
        first = next(iter(self.fields.values()))
        if isinstance(first, forms.ChoiceField):
            first.choices = [("", "—"), *choices]


class ItemRow(_Row):
    item = forms.ChoiceField(label="Item")
    quantity = forms.IntegerField(label="Quantity", required=False, widget=forms.NumberInput({"placeholder": "1"}))
    price = AmountField(label="Negotiated price")
    miles = forms.DecimalField(label="Miles", required=False)


class UsageRow(_Row):
    type = forms.ChoiceField(label="Type")
    quantity = forms.DecimalField(label="Calls, or amount used")
    seconds = forms.IntegerField(label="Seconds a call", required=False)
    to = forms.CharField(label="Number called", required=False, widget=forms.TextInput({"placeholder": "12125550100"}))
    kbps = forms.IntegerField(label="Kbps", required=False)
    zone = forms.ChoiceField(label="Zone", required=False, choices=[("", "local"), ("outside", "outside")])
    months = MonthsField(label="In months", required=False, max_length=1500)

    def clean_to(self) -> str:
        number = re.sub(r"[\s+().-]", "", self.cleaned_data["to"])
        if not re.fullmatch(r"[0-9]{0,15}", number):
            raise forms.ValidationError("Give up to 15 digits, from the country code on.")
        return number


class OutageRow(_Row):
    seconds = forms.IntegerField(label="Seconds without service")
    months = MonthsField(label="In months", required=False, max_length=1500)


class TrialForm(StaffForm):
    """Asks for a trial. Once it is valid, `trial` is what it describes."""

    trial: Trial

    term = forms.TypedChoiceField(coerce=int)
    start = DayField(label="First day of service")
    commitment = AmountField(help_text="In dollars, if there is one.")
    minimum_calls = forms.IntegerField(required=False, help_text="A month, on a term.")
    discount_rate = forms.DecimalField(required=False, help_text="On a term, such as 0.08.")
    leave = DayField(label="Day to leave", required=False, help_text="The first day without service.")
    notice = DayField(label="Notice given on", required=False, help_text="Empty for the day to leave.")
    months = forms.IntegerField(
        label="Months to bill", required=False, help_text="Empty to run until they leave, or past the term."
    )
    decline_renewal = forms.BooleanField(label="Declines the automatic renewal", required=False)
    held = forms.BooleanField(label="Hold the tariff still", required=False)

    def __init__(self, data: Mapping[str, Any] | None, tariff: Tariff, day: date, start: date) -> None:
        super().__init__(data, initial={"start": start})
        self.tariff, self.day = tariff, day
        self.fields["term"].choices = [(months, term_name(months)) for months in tariff.terms(day)]  # type: ignore[attr-defined]
        self.fields["held"].help_text = "Run it as a saved trial runs, with no earlier or later revision."
        self.fields = {name: field for name, field in self.fields.items() if self._has_use_for(name)}

        keys = [key for key in tariff.keys_on(day) if tariff.elements[key.element].kind == "item"]
        item_fields = [name for name in ItemRow.base_fields if self._has_use_for(name)]
        types = metered_types(tariff, day)
        usage_fields = {"type", "quantity", "months"}.union(*types.values())
        self.tables = {
            "items": self._rows(ItemRow, "items", item_fields, [(str(key), tariff.label(key)) for key in keys]),
            "usage": self._rows(UsageRow, "usage", usage_fields, [(name, name) for name in types]) if types else [],
            "outages": self._rows(OutageRow, "outages", OutageRow.base_fields, [])
            if self._has_use_for("outages")
            else [],
        }

    def shown_tables(self) -> list[tuple[str, list[_Row]]]:
        return [(table, rows) for table, rows in self.tables.items() if rows]

    def _has_use_for(self, name: str) -> bool:
        if name not in _NEEDED_BY or any(value for key, value in self.data.items() if name in key.split("-")):
            return True
        return any(self.tariff.rules(kind, self.day) for kind in _NEEDED_BY[name])

    def _rows(self, row: type[_Row], table: str, shown: Collection[str], choices: list[tuple[str, str]]) -> list[_Row]:
        """Return the rows of a table: as far as the last that is filled in, and some to spare."""
        most = MOST_ITEMS if row is ItemRow else MOST_USAGE_ROWS
        used = [index + 1 for index in range(most) if any(self.data.get(f"{table}-{index}-{name}") for name in shown)]
        number = min(max(used, default=int(row is ItemRow)) + _SPARE_ROWS, most)
        return [
            row(self.data if self.is_bound else None, f"{table}-{index}", shown, choices) for index in range(number)
        ]

    def clean(self) -> None:
        filled = {table: [row for row in rows if row.has_changed()] for table, rows in self.tables.items()}
        if not filled["items"]:
            raise forms.ValidationError("Choose at least one item.")
        if self.errors or any(row.errors for rows in filled.values() for row in rows):
            raise forms.ValidationError("Mend what is marked below.")
        fields = _given(self) | {table: [_given(row) for row in rows] for table, rows in filled.items()}
        fields.pop("held", None)
        try:
            self.trial = Trial(**fields)
        except ValidationError as error:
            self._show(error, filled)

    def _show(self, error: ValidationError, filled: Mapping[str, list[_Row]]) -> None:
        """Put each of the trial's own complaints beside the field that it is about."""
        for fault in error.errors():
            message = f"{fault['msg'].removeprefix('Value error, ').rstrip('.')}."
            match fault["loc"]:
                case (str(table), int(index), str(name), *_):
                    filled[table][index].add_error(name, message)
                case (str(name), *_) if name in self.fields:
                    self.add_error(name, message)
                case ():
                    self.add_error(None, message)
        if not self.non_field_errors():
            self.add_error(None, "Mend what is marked below.")


def _given(form: forms.BaseForm) -> dict[str, Any]:
    return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}


def data_of(trial: Trial) -> dict[str, str]:
    """Return what a browser would send in order to ask for a trial."""
    fields = trial.as_data() | {"term": trial.term}
    fields.pop("expect", None)
    data = {}
    for table in ("items", "usage", "outages"):
        for index, row in enumerate(fields.pop(table, [])):
            for name, value in ({"quantity": 1} | row).items():
                data[f"{table}-{index}-{name}"] = ", ".join(map(str, value)) if name == "months" else str(value)
    return data | {name: str(value) for name, value in fields.items()}
