"""Saves to a draft everything that one page of the grid changes: names, new items, lengths of term and prices."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.db import transaction

from common.errors import Refused
from common.history import Audit
from tariffs import snapshot
from tariffs.catalog import Rate, Tariff
from tariffs.keys import Key, PriceKey, term_name
from tariffs.models import Revision
from tariffs.provisions.base import Rule
from tariffs.provisions.terms import PriceLock, Terms
from tariffs.revisions import editing, elements
from tariffs.revisions.item_prices import Cells, ItemPrices


class NewItem(NamedTuple):
    """A row that is added to the grid: an element or a further variant of one, by name, with its prices."""

    name: str
    variant_name: str
    kind: str
    cells: Cells


@dataclass(frozen=True)
class GridEdit:
    """What one person changed in the grid. All else stays as it is, whoever has edited it meanwhile."""

    cells: Mapping[Key, Cells] = field(default_factory=dict)
    names: Mapping[Key, str] = field(default_factory=dict)
    new_items: Sequence[NewItem] = ()
    added_terms: frozenset[int] = frozenset()
    removed_terms: frozenset[int] = frozenset()
    lock_prices: bool = False
    """Whether the monthly prices of new elements are locked for the term."""

    @property
    def is_empty(self) -> bool:
        return not (self.cells or self.names or self.new_items or self.added_terms or self.removed_terms)


def prices_by_item(tariff: Tariff, day: date) -> dict[Key, ItemPrices]:
    """Return the prices of every item that has a row on a day."""
    rows: dict[Key, dict[int | None, Rate]] = defaultdict(dict)
    for key, rate in tariff.sheet(day).items():
        rows[key.item][key.term] = rate
    return {item: ItemPrices(tariff.elements[item.element].kind, by_term) for item, by_term in rows.items()}


@transaction.atomic
def save(revision: Revision, offering: str, edit: GridEdit, audit: Audit) -> None:
    """Write a grid's changes into a draft, and keep its Terms provision and price lock in step. All or nothing."""
    editing.lock_draft(revision)
    published, before = snapshot.current()[offering], snapshot.build(assuming=revision)[offering]
    day = revision.effective_on
    for item, name in edit.names.items():
        elements.rename(published, item, name, audit)

    stored = prices_by_item(before, day)
    typed = {item: (before.elements[item.element].kind, cells) for item, cells in edit.cells.items()}
    for new in edit.new_items:
        item = elements.add_item(before.id, new.name, new.variant_name, new.kind, audit)
        if item in stored or item in typed:
            raise Refused(f"The grid already has {new.name} {new.variant_name}".strip() + ". Name another variant.")
        typed[item] = new.kind, new.cells

    changes: dict[PriceKey, dict[str, Any] | None] = {}
    for item, (kind, cells) in typed.items():
        for term, fields in stored.get(item, ItemPrices(kind, {})).changes(cells).items():
            changes[PriceKey(item.element, item.variant, term)] = fields
    changes |= {key: None for key in before.sheet(day) if key.term in edit.removed_terms}
    if changes:
        editing.set_prices(revision, offering, changes, audit)

    terms = _keep_terms_in_step(revision, published, before, edit, audit)
    if edit.lock_prices and any(terms):
        # With the first length of term, the elements that were entered before it are as good as new.
        settled = before.elements if any(before.terms(day)) or published.prices else {}
        all_elements = snapshot.current()[offering].elements
        to_lock = [code for code, element in all_elements.items() if element.kind == "item" and code not in settled]
        _lock_prices(revision, before, to_lock, audit)


def _keep_terms_in_step(
    revision: Revision, published: Tariff, before: Tariff, edit: GridEdit, audit: Audit
) -> set[int]:
    """Write the lengths of term into the Terms provision, and return them."""
    day = revision.effective_on
    if published.prices and (sold := edit.removed_terms.intersection(published.terms(day))):
        raise Refused(
            f"Customers may be on the {term_name(min(sold))} prices, so that length stays. "
            "To stop selling it, add the rule “Closed terms”."
        )
    terms = (set(before.terms(day)) | edit.added_terms) - edit.removed_terms
    if not terms:
        raise Refused("Give at least one length of term. 0 is month-to-month.")
    rule = before.rule(Terms, day)
    if edit.added_terms or edit.removed_terms or (edit.new_items and not rule and not published.prices):
        months = tuple(sorted(terms))
        if rule:
            rule = rule.model_copy(update={"months": months})
        else:
            rule = Terms(code=editing.unused_code(before.id, Terms), months=months)
        editing.set_provision(revision, before.code, rule, audit)
    return terms


def _lock_prices(revision: Revision, tariff: Tariff, codes: list[str], audit: Audit) -> None:
    """Add elements to the offering's price lock, or make one for them."""
    if not codes:
        return
    # A published lock is left alone, since customers' terms rest on it.
    own_codes = set(revision.provisions.filter(offering=tariff.id).values_list("code", flat=True))
    locks = tariff.rules(PriceLock, revision.effective_on)
    lock = next((lock for lock in locks if not lock.only_with and lock.code in own_codes), None)
    if lock:
        lock = lock.model_copy(update={"elements": tuple(dict.fromkeys([*lock.elements, *codes]))})
    else:
        lock = PriceLock(code=editing.unused_code(tariff.id, PriceLock), elements=tuple(codes))
    editing.set_provision(revision, tariff.code, lock, audit)


@transaction.atomic
def withdraw(revision: Revision, offering: str, items: Collection[Key], audit: Audit) -> None:
    """End every price of some items. An item that was never published leaves the draft altogether."""
    editing.lock_draft(revision)
    published, drafted = snapshot.current()[offering], snapshot.build(assuming=revision)[offering]
    sheet = drafted.sheet(revision.effective_on)
    editing.set_prices(revision, offering, {key: None for key in sheet if key.item in items}, audit)

    emptied = {item.element for item in items} - {key.element for key in sheet if key.item not in items}
    gone_elements = {code for code in emptied if not elements.is_published(published, code)}
    gone = {str(item) for item in items if item.variant and item not in published.keys} | gone_elements
    for rule in drafted.rules(Rule, revision.effective_on):
        named = [name for name in rule.selectors() if name in gone or Key.parse(name).element in gone]
        if not named:
            continue
        if not isinstance(rule, PriceLock) or set(named).intersection(rule.only_with):
            raise Refused(f"The rule “{rule.title}” names {drafted.label(named[0])}. Change or remove that rule first.")
        if kept := tuple(name for name in rule.elements if name not in named):
            editing.set_provision(revision, offering, rule.model_copy(update={"elements": kept}), audit)
        else:
            editing.set_provision(revision, offering, rule, audit, discontinued=True)
    for code in gone_elements:
        elements.remove_if_unused(drafted.id, code, audit)
