"""An offering's rate sheet as a grid of elements by term, one kind of amount at a time."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.admin.base import BaseAdmin, audit_of
from common.admin.forms import AmountField, StaffForm
from common.errors import Refused
from common.forms import refusals_shown_on
from common.words import counted
from tariffs import snapshot
from tariffs.catalog import AMOUNT_TITLES, Tariff
from tariffs.keys import Key, PriceKey, term_name
from tariffs.models import Revision
from tariffs.revisions import editing

# The kinds of element that get a row in each amount's grid even before they have that amount.
_USUAL_KINDS = {
    "monthly": {"item"},
    "nonrecurring_first": {"item", "charge"},
    "nonrecurring_additional": {"item", "charge"},
    "per_use": {"usage"},
}


@dataclass(frozen=True)
class Cell:
    """One input of the grid, with the published amount and whether the draft changes it."""

    key: PriceKey
    field: forms.BoundField
    published: Decimal | None
    changed: bool


class _GridRow(NamedTuple):
    item: Key
    label: str
    withdrawn: bool
    cells: list[Cell | None]
    """One for each column, and None where the item has no input for that term."""


def _field_name(key: PriceKey) -> str:
    term = "any" if key.term is None else key.term
    return f"{key.item}@{term}"


class GridForm(StaffForm):
    """The grid's inputs for one kind of amount, and the controls that act on the ticked rows."""

    percent = forms.DecimalField(required=False, min_value=-100, max_value=1000, decimal_places=4)
    only_term = forms.TypedChoiceField(required=False, coerce=int, empty_value=None)
    ticked = forms.MultipleChoiceField(required=False)

    def __init__(self, data: Any, published: Tariff, drafted: Tariff, day: date, amount: str) -> None:
        self.published, self.drafted, self.day, self.amount = published, drafted, day, amount
        self.sheet = drafted.sheet(day)
        self.layout = self._layout()
        super().__init__(data)

    def _layout(self) -> dict[Key, list[int | None]]:
        """Return the grid's items, each with the terms for which it has a cell.

        An element that has no price yet gets a cell in every column.
        """
        terms: list[int | None] = [*self.drafted.terms(self.day)]
        priced_terms: dict[Key, list[int | None]] = {}
        for key in self.published.sheet(self.day) | self.sheet:
            priced_terms.setdefault(key.item, []).append(key.term)
        with_this_amount = {key.item for key, rate in self.sheet.items() if getattr(rate, self.amount) is not None}
        layout = {}
        for code, element in self.drafted.elements.items():
            items = [item for item in priced_terms if item.element == code] or [Key(code)]
            for item in items:
                if element.kind not in _USUAL_KINDS[self.amount] and item not in with_this_amount:
                    continue
                own_terms = priced_terms.get(item, [None, *terms])
                if own_terms == [None]:  # It has one price for any term, and so one cell.
                    layout[item] = own_terms
                else:
                    layout[item] = list(dict.fromkeys([*own_terms, *terms]))
        return layout

    def add_fields(self) -> None:
        self.keys: dict[str, PriceKey] = {}
        for item, terms in self.layout.items():
            for term in terms:
                self._add_cell(PriceKey(item.element, item.variant, term))
        self.columns = sorted({key.term for key in self.keys.values()}, key=lambda term: -1 if term is None else term)
        term_choices = [(term, term_name(term)) for term in self.columns if term is not None]
        self._set_choices("only_term", [("", "every term"), *term_choices])
        self._set_choices("ticked", [(str(item), "") for item in self.layout])
        self.fields["percent"].widget.attrs |= {"class": "tb-cell", "aria-label": "Percent"}
        self.fields["only_term"].widget.attrs["aria-label"] = "Term"

    def _add_cell(self, key: PriceKey) -> None:
        # The hidden initial value means that only the cells this person typed in are written.
        field = AmountField(
            label=f"{self.drafted.label(key.item)}, {term_name(key.term)}",
            initial=getattr(self.sheet.get(key), self.amount, None),
            show_hidden_initial=True,
        )
        field.widget.attrs |= {"class": "tb-cell", "aria-label": field.label}
        name = _field_name(key)
        self.keys[name] = key
        self.fields[name] = field

    def _set_choices(self, name: str, choices: list[tuple[Any, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def rows(self) -> list[_GridRow]:
        in_force = {key.item for key in self.published.sheet(self.day)}
        withdrawn = in_force - {key.item for key in self.sheet}
        rows = []
        for item in self.layout:
            cells = [self._cell(PriceKey(item.element, item.variant, term)) for term in self.columns]
            rows.append(_GridRow(item=item, label=self.drafted.label(item), withdrawn=item in withdrawn, cells=cells))
        return rows

    def _cell(self, key: PriceKey) -> Cell | None:
        name = _field_name(key)
        if name not in self.keys:
            return None
        published = getattr(self.published.row(key, self.day), self.amount, None)
        drafted = getattr(self.sheet.get(key), self.amount, None)
        return Cell(key=key, field=self[name], published=published, changed=published != drafted)

    def typed(self) -> dict[PriceKey, dict[str, Decimal | None]]:
        """Return the cells that this person changed, as `editing.set_prices` takes them."""
        return {
            self.keys[name]: {self.amount: self.cleaned_data[name]} for name in self.changed_data if name in self.keys
        }

    def chosen(self) -> list[PriceKey]:
        """Return the key of every cell in the ticked rows. It refuses if none is ticked."""
        if not self.cleaned_data["ticked"]:
            raise Refused("Tick the rows first.")
        return [key for key in self.keys.values() if str(key.item) in self.cleaned_data["ticked"]]


def rates(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """Show the grid of an offering's prices in a draft, and save what is posted."""
    amount = request.GET.get("amount", "")
    if amount not in AMOUNT_TITLES:
        amount = "monthly"
    drafted = snapshot.build(assuming=revision)[offering]
    form = GridForm(
        request.POST or None,
        published=snapshot.current()[offering],
        drafted=drafted,
        day=revision.effective_on,
        amount=amount,
    )
    if form.is_valid():
        with refusals_shown_on(form):
            messages.success(request, _save(request, revision, offering, form))
            return redirect(request.get_full_path())
    return admin.page(
        request,
        "admin/tariffs/grid.html",
        f"Rates of {drafted} {revision.takes_effect}",
        original=revision,
        tariff=drafted,
        form=form,
        amounts=AMOUNT_TITLES,
        columns=[term_name(term) for term in form.columns],
    )


@transaction.atomic
def _save(request: HttpRequest, revision: Revision, offering: str, form: GridForm) -> str:
    """Save the typed cells, then withdraw or raise the ticked rows if asked. Return the message to show."""
    tariff, percent, term = form.drafted, form.cleaned_data["percent"], form.cleaned_data["only_term"]
    if typed := form.typed():
        editing.set_prices(revision, offering, typed, audit_of(request, f"Edited the rates of {tariff}"))
    if "withdraw" in request.POST:
        audit = audit_of(request, f"Withdrew elements of {tariff}")
        editing.set_prices(revision, offering, dict.fromkeys(form.chosen()), audit)
        return "The draft withdraws the ticked rows."
    if "raise" in request.POST or percent is not None:  # Enter, in the percentage, presses the first button.
        if percent is None:
            raise Refused("Enter a percentage. A negative one lowers the prices.")
        keys = [key for key in form.chosen() if term is None or key.term == term]
        audit = audit_of(request, f"Changed rates of {tariff} by {percent}%")
        changed = editing.raise_prices(revision, offering, keys, amount=form.amount, percent=percent, audit=audit)
        return f"Changed {counted(changed, 'price')} in the draft by {percent}%."
    return f"Saved {counted(len(typed), 'price')} to the draft."
