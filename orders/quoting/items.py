"""Reads the items of a line: codes to keys, and distances to quantities or bands."""

import math
from decimal import Decimal

from common.money import tidy
from orders.quoting.draft import Impossible, LineDraft
from orders.quoting.request import Coordinates, ItemRequest
from tariffs.catalog import UnknownCode
from tariffs.keys import LARGEST_QUANTITY, Key, count, selects
from tariffs.provisions.installation import RequestedCharge
from tariffs.provisions.paying import Mileage


def airline_miles(one: Coordinates, other: Coordinates) -> int:
    """Return the miles between two points in V and H coordinates. Both steps round up."""
    (v1, h1), (v2, h2) = one, other
    tenths = -(-((v1 - v2) ** 2 + (h1 - h2) ** 2) // 10)
    return math.isqrt(tenths - 1) + 1 if tenths else 0


def read(draft: LineDraft) -> dict[Key, int]:
    """Return the new quantity of each item that the line names, and note its work and agreed prices in `draft`."""
    quantities: dict[Key, int] = {}
    free_routes: list[Key] = []
    sound = True
    for item in draft.line.items:
        try:
            if measured := _measured(draft, item):
                _add(draft, quantities, measured)
            else:
                free_routes.append(Key(item.element, item.variant))
        except Impossible:  # Read on, so that every bad item is named at once.
            sound = False
    if not sound:
        raise Impossible
    return _replaced_bands(draft, quantities, free_routes) | quantities


def _add(draft: LineDraft, quantities: dict[Key, int], item: ItemRequest) -> None:
    tariff, day = draft.tariff, draft.order.ordered_on
    try:
        key = tariff.find(item.element, item.variant, day)
    except UnknownCode as error:
        unpriced = item.element in tariff.elements and all(key.element != item.element for key in tariff.keys)
        draft.impossible(str(error), "not_priced" if unpriced else "invalid")
    if key in quantities or key in draft.work:
        draft.impossible(f"{tariff.label(key)} is named twice. Use quantity.")
    on_request = any(selects(rule.elements, key) for rule in tariff.rules(RequestedCharge, day))
    if tariff.elements[key.element].kind == "item":
        quantities[key] = item.quantity
        if item.signed_rate is not None and item.quantity:
            draft.signed_rates[key] = tidy(item.signed_rate)
    elif item.signed_rate is not None:
        draft.impossible(f"{tariff.label(key)} has no monthly price to agree on.")
    elif draft.line.action == "install" or not on_request:
        draft.impossible(f"{tariff.label(key)} cannot be ordered here. It is charged when it applies.")
    elif item.quantity:
        draft.work[key] = item.quantity


def _measured(draft: LineDraft, item: ItemRequest) -> ItemRequest | None:
    """Return the item with any distance turned into a quantity or a band, or None if the distance is free."""
    if item.miles is None and not item.between:
        return item
    rule = next((rule for rule in draft.tariff.rules(Mileage, draft.day) if rule.element == item.element), None)
    if not rule:
        draft.impossible(f"{item.element} is not priced by distance.")
    if item.between and item.miles is not None:
        draft.impossible("Give either miles or coordinates.")
    miles = Decimal(airline_miles(*item.between)) if item.between else item.miles or Decimal(0)
    label = draft.tariff.label(rule.element)
    if miles <= rule.free_miles:
        draft.note(rule.cited(f"{label} is free at {miles} miles."))
        return None
    draft.note(rule.cited(f"{label} is measured at {miles} airline miles."))
    if rule.units_per_mile:
        quantity = item.quantity * math.ceil(miles * rule.units_per_mile)
        if quantity > LARGEST_QUANTITY:
            draft.impossible(f"{label} would come to {quantity:,} units, and the limit is {LARGEST_QUANTITY:,}.")
        return item.model_copy(update={"quantity": quantity})
    wide_enough = [band for band, most in rule.bands.items() if miles <= most]
    if not wide_enough:
        message = f"{label} is not priced above {max(rule.bands.values())} miles, and this is {miles}."
        draft.refuse("not_priced", message, paragraph=rule.paragraph)
        raise Impossible
    band = min(wide_enough, key=lambda band: rule.bands[band])
    return item.model_copy(update={"variant": _joined(item.variant, band)})


def _replaced_bands(draft: LineDraft, quantities: dict[Key, int], free_routes: list[Key]) -> dict[Key, int]:
    """Return a quantity of 0 for every band of each route that the line measures anew, if it has only one circuit."""
    state = draft.before.on(draft.day)
    holding = {**(state.holding if state else {}), **quantities}
    routes = [Key(key.element, key.variant.rpartition("/")[0]) for key, quantity in quantities.items() if quantity]
    replaced = {}
    for rule in draft.tariff.rules(Mileage, draft.day):
        for route in (*routes, *free_routes):
            circuits = tuple(_joined(selector, route.variant) for selector in rule.one_band_for)
            if route.element == rule.element and count(circuits, holding) == 1:
                replaced.update({Key(route.element, _joined(route.variant, band)): 0 for band in rule.bands})
    return replaced


def _joined(*parts: str) -> str:
    return "/".join(part for part in parts if part)
