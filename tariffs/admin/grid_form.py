"""The form behind the grid: an offering's elements down the side, and its lengths of term across the top."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms

from common.admin.forms import AmountField, StaffForm
from common.errors import Refused
from tariffs.catalog import AMOUNT_TITLES, Tariff
from tariffs.keys import LONGEST_TERM, Key, PriceKey, term_name
from tariffs.provisions.terms import PriceLock
from tariffs.revisions import elements
from tariffs.revisions.grid_editing import GridEdit, NewItem, prices_by_item
from tariffs.revisions.item_prices import MAIN_AMOUNT, Cells, ItemPrices

MOST_TERMS = 20
MOST_NEW_ROWS = 100
_KINDS = {"item": "Billed monthly", "charge": "Charged once", "usage": "Charged by use"}
_LINE_TITLES = {
    "monthly": "Monthly",
    "nonrecurring_first": "One-time",
    "nonrecurring_additional": "Further units",
    "per_use": "Per use",
}


class TermsField(forms.CharField):
    """Lengths of term in months, typed with commas between. It cleans to a set."""

    def to_python(self, value: Any) -> Any:
        words = re.findall(r"[^,\s]+", super().to_python(value) or "")
        for word in words:
            if not re.fullmatch(r"[0-9]{1,3}", word) or int(word) > LONGEST_TERM:
                raise forms.ValidationError(f"{word} is not a number of months from 0 to {LONGEST_TERM}.")
        if len(words) > MOST_TERMS:
            raise forms.ValidationError(f"An offering has at most {MOST_TERMS} lengths of term.")
        return frozenset(map(int, words))


@dataclass(frozen=True)
class Cell:
    """One input of the grid, with the published amount and whether the draft changes it."""

    field: forms.BoundField
    text: str
    first_text: str
    """What it held when the page was first shown."""
    inherited: Decimal | None
    """What is charged while the cell is blank."""
    published: Decimal | None
    changed: bool
    query: str
    """The query string that opens the cell's whole row, if it is the main amount of a stored one."""


class Line(NamedTuple):
    """One kind of amount for one item, with a cell for each column."""

    amount: str
    title: str
    in_use: bool
    cells: list[Cell]


@dataclass
class Row:
    """An element or variant in the grid. A row that is being added has no `item` yet."""

    prefix: str
    label: str
    prices: ItemPrices
    published: ItemPrices
    item: Key | None = None
    element_name: str = ""
    inputs: dict[str, forms.BoundField] = field(default_factory=dict)
    """The inputs beside its prices, out of `name`, `variant` and `kind`."""
    lines: list[Line] = field(default_factory=list)

    @property
    def withdrawn(self) -> bool:
        return bool(self.published.rows) and not self.prices.rows


def _cell_name(prefix: str, term: int | None, amount: str) -> str:
    name = f"{prefix}@{'any' if term is None else term}"
    return name if amount == "monthly" else f"{name}:{amount}"


class OfferingGridForm(StaffForm):
    """The grid's inputs, and the controls that act on the ticked rows.

    Each input is posted with the value that the page first showed, so only what this person typed is written.
    """

    terms = TermsField(label="Lengths of term, in months", required=False, show_hidden_initial=True)
    lock_prices = forms.BooleanField(label="Lock the monthly prices of new elements for the term", required=False)
    every_line = forms.BooleanField(
        label="Show the lines for further units and for use on every element", required=False
    )
    amount = forms.ChoiceField(required=False, choices=[(name, title.lower()) for name, title in AMOUNT_TITLES.items()])
    percent = forms.DecimalField(required=False, min_value=-100, max_value=1000, decimal_places=4)
    only_term = forms.TypedChoiceField(required=False, coerce=int, empty_value=None)
    ticked = forms.MultipleChoiceField(required=False)

    def __init__(
        self, data: Any, published: Tariff, drafted: Tariff, day: date, amount: str, *, may_name: bool = True
    ) -> None:
        """`amount` is what a raise changes unless another is chosen. `may_name` allows adding and renaming elements."""
        self.published, self.drafted, self.day, self.may_name = published, drafted, day, may_name
        terms = drafted.terms(day)
        initial = {
            "terms": ", ".join(map(str, terms)),
            "amount": amount,
            "lock_prices": not any(terms) or bool(drafted.rules(PriceLock, day)),
        }
        super().__init__(data, initial=initial)

    def add_fields(self) -> None:
        self.added_terms, self.removed_terms = self._changes_of_term()
        priced = {key.term for key in self.published.sheet(self.day) | self.drafted.sheet(self.day)}
        terms = (priced | {*self.drafted.terms(self.day)} | self.added_terms) - self.removed_terms
        self.columns: list[int | None] = [None, *sorted(term for term in terms if term is not None)]
        self.rows = [*self._stored_rows(), *self._new_rows()]
        self.keys = [_cell_name(row.prefix, *cell) for row in self.rows for cell in self._cells()]
        for row in self.rows:
            row.lines = [self._line(row, amount) for amount in AMOUNT_TITLES]

        term_choices = [(term, term_name(term)) for term in self.columns if term is not None]
        self.set_choices("only_term", [("", "every term"), *term_choices])
        self.set_choices("ticked", [(row.prefix, "") for row in self.rows if row.item])
        self.fields["terms"].widget.attrs |= {"class": "tb-select", "data-presses": "redraw", "autocomplete": "off"}
        self.fields["percent"].widget.attrs |= {"class": "tb-cell", "aria-label": "Percent", "data-presses": "raise"}
        self.fields["only_term"].widget.attrs["aria-label"] = "Term"
        self.fields["amount"].widget.attrs["aria-label"] = "Kind of price"

    def _changes_of_term(self) -> tuple[frozenset[int], frozenset[int]]:
        """Return the lengths that this person added, and those that they took out."""
        try:
            typed, shown = (TermsField().to_python(self.data.get(name)) for name in ("terms", "initial-terms"))
        except forms.ValidationError:
            # The field shows the error. The columns that the page had are kept, with what was typed in them.
            posted = {int(found[1]) for name in self.data if (found := re.search(r"@([0-9]{1,3})$", name))}
            return frozenset(sorted(posted)[:MOST_TERMS]), frozenset()
        return typed - shown, shown - typed

    def _cells(self) -> list[tuple[int | None, str]]:
        return [(term, amount) for amount in AMOUNT_TITLES for term in self.columns]

    def _stored_rows(self) -> list[Row]:
        """Return a row for each item that has a price, and for each element that has none yet."""
        drafted, published = prices_by_item(self.drafted, self.day), prices_by_item(self.published, self.day)
        rows = []
        for code, element in self.drafted.elements.items():
            unpriced = ItemPrices(element.kind, {})
            items = [item for item in published | drafted if item.element == code] or [Key(code)]
            for item in items:
                label = self.drafted.label(item)
                row = Row(
                    str(item), label, drafted.get(item, unpriced), published.get(item, unpriced), item, element.name
                )
                if self.may_name and item == items[0] and not elements.is_published(self.published, code):
                    self._add_name(row, "name", f"{code}:name", f"Name of {element.name}", element.name)
                if self.may_name and item.variant and "/" not in item.variant and item not in self.published.keys:
                    variant_name = element.variant_names.get(item.variant, item.variant)
                    self._add_name(row, "variant", f"{item}:name", f"Name of {label}", variant_name)
                rows.append(row)
        return rows

    def _new_rows(self) -> list[Row]:
        """Return the rows for new items: those that were posted, or a blank one. The page adds more."""
        if not self.may_name:
            return []
        count = 1
        if self.is_bound:
            count = max(1, sum(f"new_{number}:name" in self.data for number in range(1, MOST_NEW_ROWS + 1)))
        rows = []
        for number in range(1, count + 1):
            prefix, label = f"new_{number}", f"New row {number}"  # No element's code has an underscore.
            unpriced = ItemPrices("item", {})
            row = Row(prefix, label, unpriced, unpriced)
            self._add_name(row, "name", f"{prefix}:name", f"{label}, element", "")
            self._add_name(row, "variant", f"{prefix}:variant", f"{label}, variant", "")
            select = forms.Select({"aria-label": f"{label}, kind", "class": "tb-name"})
            self.fields[f"{prefix}:kind"] = forms.ChoiceField(choices=_KINDS, required=False, widget=select)
            row.inputs["kind"] = self[f"{prefix}:kind"]
            rows.append(row)
        return rows

    def _add_name(self, row: Row, part: str, name: str, label: str, initial: str) -> None:
        attrs = {"class": "tb-name", "aria-label": label, "autocomplete": "off"}
        attrs["placeholder"] = "New element" if part == "name" else "Variant, if any"
        self.fields[name] = forms.CharField(
            required=False,
            max_length=100 if part == "name" else 60,
            initial=initial,
            show_hidden_initial=bool(row.item),
            widget=forms.TextInput(attrs),
        )
        row.inputs[part] = self[name]

    def _line(self, row: Row, amount: str) -> Line:
        cells = [self._add_cell(row, term, amount) for term in self.columns]
        return Line(amount, _LINE_TITLES[amount], any(cell.changed or cell.text for cell in cells), cells)

    def _add_cell(self, row: Row, term: int | None, amount: str) -> Cell:
        name, label = _cell_name(row.prefix, term, amount), f"{row.label}, {term_name(term)}"
        if amount != "monthly":
            label += f", {_LINE_TITLES[amount].lower()}"
        shown = row.prices.shown(term, amount)
        self.fields[name] = AmountField(label=label, initial=shown)
        text = first_text = "" if shown is None else str(shown)
        if name in self.data:
            text, first_text = self.data[name], self.data.get(f"initial-{name}", "")
        query = ""
        if row.item and term in row.prices.rows and amount == MAIN_AMOUNT[row.prices.kind]:
            query = PriceKey(row.item.element, row.item.variant, term).query
        published, charged = row.published.charged(term, amount), row.prices.charged(term, amount)
        has_own_price = shown is not None or row.published.shown(term, amount) is not None
        return Cell(
            field=self[name],
            text=text,
            first_text=first_text,
            inherited=charged if shown is None else None,
            published=published,
            changed=bool(self.published.prices) and has_own_price and published != charged,
            query=query,
        )

    def _is_edited(self, name: str) -> bool:
        """Return whether an input differs from what its page first showed. One that was not posted does not."""
        return name in self.data and self.fields[name].has_changed(self.data.get(f"initial-{name}"), self.data[name])

    def _typed(self, row: Row) -> Cells:
        names = {cell: _cell_name(row.prefix, *cell) for cell in self._cells()}
        return {cell: self.cleaned_data.get(name) for cell, name in names.items() if self._is_edited(name)}

    def clean(self) -> dict[str, Any]:
        if "redraw" in self.data:  # The person is still typing.
            return self.cleaned_data
        if self.data.get(f"new_{MOST_NEW_ROWS + 1}:name"):
            raise forms.ValidationError(f"Add at most {MOST_NEW_ROWS} rows in one save.")
        for row in self.rows:
            self._check_prices(row)
            names = {part: bound.name for part, bound in row.inputs.items() if bound.name not in self.errors}
            given = {part: self.cleaned_data[name] for part, name in names.items()}
            if row.item:
                for part, name in names.items():
                    if self._is_edited(name) and not given[part]:
                        self.add_error(name, "It needs a name.")
            elif given.get("name") == "" and (given.get("variant") or self._typed(row)):
                self.add_error(names["name"], "Name the element.")
            elif given.get("variant") and not self._typed(row):
                self.add_error(names["variant"], "A variant needs a price. Enter 0 if it is free.")
        return self.cleaned_data

    def _check_prices(self, row: Row) -> None:
        """Refuse a price for any term that would vanish on saving."""
        prices = replace(row.prices, kind=self.cleaned_data.get(f"{row.prefix}:kind") or row.prices.kind)
        for amount in prices.idle_amounts(self._typed(row)):
            message = "Each term has its own price. Clear those that this should replace."
            self.add_error(_cell_name(row.prefix, None, amount), message)

    def edit(self) -> GridEdit:
        """Return what this person changed."""
        cells, names, new_items = {}, {}, []
        for row in self.rows:
            given = {part: self.cleaned_data[bound.name] for part, bound in row.inputs.items()}
            if row.item:
                if typed := self._typed(row):
                    cells[row.item] = typed
                for part, bound in row.inputs.items():
                    if self._is_edited(bound.name):
                        names[row.item if part == "variant" else Key(row.item.element)] = given[part]
            elif given["name"]:
                new_items.append(NewItem(given["name"], given["variant"], given["kind"] or "item", self._typed(row)))
        return GridEdit(
            cells=cells,
            names=names,
            new_items=new_items,
            added_terms=self.added_terms,
            removed_terms=self.removed_terms,
            lock_prices=self.cleaned_data["lock_prices"],
        )

    def chosen(self) -> list[Key]:
        """Return the items of the ticked rows. It refuses if none is ticked."""
        if not self.cleaned_data["ticked"]:
            raise Refused("Tick the rows first.")
        return [Key.parse(item) for item in self.cleaned_data["ticked"]]
