"""A form for one kind of amount of an offering's prices.

No page uses it. Format 1 offered it in `tariffs.admin.grid`, where programs still find it.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from common.admin.forms import AmountField, StaffForm
from common.errors import Refused
from tariffs.catalog import Tariff
from tariffs.keys import Key, PriceKey, term_name

_USUAL_KINDS = {
    "monthly": {"item"},
    "nonrecurring_first": {"item", "charge"},
    "nonrecurring_additional": {"item", "charge"},
    "per_use": {"usage"},
}


@dataclass(frozen=True)
class Cell:
    key: PriceKey
    field: forms.BoundField
    published: Decimal | None
    changed: bool


class GridForm(StaffForm):
    percent = forms.DecimalField(required=False, min_value=-100, max_value=1000, decimal_places=4)
    only_term = forms.TypedChoiceField(required=False, coerce=int, empty_value=None)
    ticked = forms.MultipleChoiceField(required=False)

    def __init__(self, data: Any, published: Tariff, drafted: Tariff, day: date, amount: str) -> None:
        self.published, self.drafted, self.day, self.amount = published, drafted, day, amount
        self.sheet = drafted.sheet(day)
        self.layout = self._layout()
        super().__init__(data)

    def _layout(self) -> dict[Key, list[int | None]]:
        """The rows, each with its terms. An element that has no price yet gets a cell in every column."""
        terms: list[int | None] = [*self.drafted.terms(self.day)]
        held: dict[Key, list[int | None]] = {}
        for key in {**self.published.sheet(self.day), **self.sheet}:
            held.setdefault(key.item, []).append(key.term)
        valued = {key.item for key, rate in self.sheet.items() if getattr(rate, self.amount) is not None}
        layout = {}
        for code, element in self.drafted.elements.items():
            for item in [item for item in held if item.element == code] or [Key(code)]:
                if element.kind in _USUAL_KINDS[self.amount] or item in valued:
                    has = held.get(item, [None, *terms])
                    layout[item] = has if has == [None] else list(dict.fromkeys([*has, *terms]))
        return layout

    def add_fields(self) -> None:
        self.keys = {
            f"{item}@{'any' if term is None else term}": PriceKey(*item, term)
            for item, terms in self.layout.items()
            for term in terms
        }
        for name, key in self.keys.items():
            # The hidden initial value means that only the cells this person typed in are written.
            self.fields[name] = AmountField(
                label=f"{self.drafted.label(key.item)}, {term_name(key.term)}",
                initial=getattr(self.sheet.get(key), self.amount, None),
                show_hidden_initial=True,
            )
            self.fields[name].widget.attrs |= {"class": "tb-cell", "aria-label": self.fields[name].label}
        self.columns = sorted({key.term for key in self.keys.values()}, key=lambda term: -1 if term is None else term)
        choices: dict[str, list[tuple[Any, str]]] = {
            "only_term": [("", "every term"), *((term, term_name(term)) for term in self.columns if term is not None)],
            "ticked": [(str(item), "") for item in self.layout],
        }
        for name, options in choices.items():
            field = self.fields[name]
            assert isinstance(field, forms.ChoiceField)
            field.choices = options
        self.fields["percent"].widget.attrs |= {"class": "tb-cell", "aria-label": "Percent"}
        self.fields["only_term"].widget.attrs["aria-label"] = "Term"

    def rows(self) -> list[tuple[Key, str, bool, list[Cell | None]]]:
        names = {key: name for name, key in self.keys.items()}
        in_force = {key.item for key in self.published.sheet(self.day)}
        kept = {key.item for key in self.sheet}

        def cell(key: PriceKey) -> Cell | None:
            was = getattr(self.published.row(key, self.day), self.amount, None)
            changed = was != getattr(self.sheet.get(key), self.amount, None)
            return Cell(key, self[names[key]], was, changed) if key in names else None

        return [
            (
                item,
                self.drafted.label(item),
                item in in_force - kept,
                [cell(PriceKey(*item, term)) for term in self.columns],
            )
            for item in self.layout
        ]

    def typed(self) -> dict[PriceKey, dict[str, Decimal | None]]:
        return {
            self.keys[name]: {self.amount: self.cleaned_data[name]} for name in self.changed_data if name in self.keys
        }

    def chosen(self) -> list[PriceKey]:
        if not self.cleaned_data["ticked"]:
            raise Refused("Tick the rows first.")
        return [key for key in self.keys.values() if str(key.item) in self.cleaned_data["ticked"]]
