"""Reads the items of a line: codes to keys, and distances to quantities or bands."""

import math
from dataclasses import dataclass, field
from decimal import Decimal

from orders.quoting.draft import Impossible, LineDraft
from orders.quoting.request import Coordinates, ItemRequest
from tariffs.catalog import UnknownCode
from tariffs.keys import Key, selects
from tariffs.provisions.installation import RequestedCharge
from tariffs.provisions.paying import Mileage


@dataclass
class Asked:
    holding: dict[Key, int] = field(default_factory=dict)
    """The new quantity of each item named."""
    work: dict[Key, int] = field(default_factory=dict)
    """One-time work that is asked for by name."""


def airline_miles(one: Coordinates, other: Coordinates) -> int:
    tenths = -(-((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2) // 10)
    return math.isqrt(tenths - 1) + 1 if tenths else 0


def read(step: LineDraft) -> Asked:
    asked, sound = Asked(), True
    for item in step.line.items:
        try:
            _add(step, asked, item)
        except Impossible:
            sound = False
    if not sound:
        raise Impossible
    return asked


def _add(step: LineDraft, asked: Asked, item: ItemRequest) -> None:
    tariff, day = step.tariff, step.work.ordered_on
    variant, quantity = item.variant, item.quantity
    if item.miles is not None or item.between:
        if not (measured := _measure(step, item)):
            return
        variant, quantity = measured
    try:
        key = tariff.find(item.element, variant, day)
    except UnknownCode as error:
        unpriced = item.element in tariff.elements and all(each.element != item.element for each in tariff.keys)
        step.impossible(str(error), "not_priced" if unpriced else "invalid")
    if key in asked.holding or key in asked.work:
        step.impossible(f"{tariff.label(key)} is named twice. Use quantity.")
    if tariff.elements[key.element].kind == "item":
        asked.holding[key] = quantity
    elif step.line.action == "change" and any(
        selects(rule.elements, key) for rule in tariff.rules(RequestedCharge, day)
    ):
        asked.work |= {key: quantity} if quantity else {}
    else:
        step.impossible(f"{tariff.label(key)} cannot be ordered here. It is charged when it applies.")


def _measure(step: LineDraft, item: ItemRequest) -> tuple[str, int] | None:
    rule = next((each for each in step.tariff.rules(Mileage, step.day) if each.element == item.element), None)
    if not rule:
        step.impossible(f"{item.element} is not priced by distance.")
    if item.between and item.miles is not None:
        step.impossible("Give either miles or coordinates.")
    miles = Decimal(airline_miles(*item.between)) if item.between else item.miles or Decimal(0)
    label = step.tariff.label(rule.element)
    if miles <= rule.free_miles:
        step.note(f"{label} is free at {miles} miles. ({rule.paragraph})")
        return None
    step.note(f"{label} is measured at {miles} airline miles. ({rule.paragraph})")
    if rule.units_per_mile:
        return item.variant, item.quantity * math.ceil(miles * rule.units_per_mile)
    band = min((name for name, most in rule.bands.items() if miles <= most), key=rule.bands.__getitem__, default=None)
    if not band:
        message = f"{label} is not priced above {max(rule.bands.values())} miles, and this is {miles}."
        step.refuse("not_priced", message, paragraph=rule.paragraph)
        raise Impossible
    return "/".join(filter(None, (item.variant, band))), item.quantity
