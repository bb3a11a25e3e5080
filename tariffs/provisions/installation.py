"""One-time charges: which an order incurs, and which it is spared."""

from typing import Annotated, Literal

from pydantic import Field

from common.words import listed
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.base import (
    SELECTS,
    Count,
    Months,
    Naming,
    OneElement,
    Rule,
    Selector,
    Selectors,
    SomeSelectors,
    names,
    term_names,
)

Occasion = Literal["install", "change", "move", "transfer", "restore", "expedite", "amend", "cancel"]
Units = Annotated[dict[Selector, Annotated[int, Field(ge=1)]], SELECTS]

_OCCASIONS = {
    "install": "an installation",
    "change": "a change",
    "move": "a move",
    "transfer": "a transfer",
    "restore": "a restoration",
    "expedite": "an expedited order",
    "amend": "a change to a pending installation",
    "cancel": "a cancelled installation",
}


def units(weights: dict[str, int], holding: Holding) -> int:
    """Return the weighted count of a holding: each selected unit counts as many times as its selector's weight."""
    return sum(weight * count((selector,), holding) for selector, weight in weights.items())


class ChargeRule(Rule):
    topic = "One-time charges"


class FirstUnit(ChargeRule):
    """Elements that share one first-unit price. Without this, each element and variant has its own."""

    kind = "first-unit"
    title = "Shared first unit"

    leading: SomeSelectors = Field(title="Counted first")
    following: SomeSelectors = Field(title="Counted after them")

    def sentence(self, tariff: Naming) -> str:
        return (
            f"On one order, site and date, {names(tariff, self.leading + self.following)} count together: "
            f"one unit pays the first-unit price, starting with {names(tariff, self.leading, 'or')}."
        )


class FreeInstallation(ChargeRule):
    """Waives the installation charge of some elements."""

    kind = "free-installation"
    title = "Waived installation"

    elements: SomeSelectors
    months: tuple[Months, ...] = Field((), title="Only on terms of these lengths")
    new_service_only: bool = False
    only_with: Selectors = Field((), description="Only on a service that has one of these.")
    switching_carrier: bool = Field(False, title="Only for a business that leaves another carrier and owes us nothing")

    def waives(self, key: Key, holding: Holding, term_months: int, *, is_new: bool, switching: bool) -> bool:
        """Return whether an item is installed free on a service with these items and this length of term."""
        return bool(
            selects(self.elements, key)
            and (is_new or not self.new_service_only)
            and (not self.only_with or count(self.only_with, holding))
            and (not self.months or term_months in self.months)
            and (switching or not self.switching_carrier)
        )

    def sentence(self, tariff: Naming) -> str:
        text = f"There is no installation charge for {names(tariff, self.elements)}"
        if self.new_service_only:
            text += " of a new service"
        if self.months:
            text += f" on {term_names(self.months, 'or')}"
        if self.only_with:
            text += f" with {names(tariff, self.only_with, 'or')}"
        if self.switching_carrier:
            text += ", for a business that switches to us and has nothing past due"
        return f"{text}."


class OrderCharge(ChargeRule):
    """A charge that the product adds to an order. Until its element has a price, quotes list it as not included."""

    kind = "order-charge"
    title = "Charge added to an order"

    element: OneElement = Field(title="Charge")
    occasions: tuple[Occasion, ...] = Field(min_length=1)
    elements: Selectors = Field((), description="Only when the order touches one of these.")
    when: Literal["added", "replaced", "added-or-removed"] = Field("added", title="And they are")
    for_each: Units = Field({}, description="Charge it this many times for each of these. Leave empty for once.")
    only_what_is_installed: bool = Field(False, title="Count only the units that the order installs, and at least one")
    once_an_order: bool = Field(False, title="Once for the whole order, however many services it has")

    def quantity(self, holding: Holding) -> int:
        """Return how many times the charge is made for these items."""
        return units(self.for_each, holding) if self.for_each else 1

    def sentence(self, tariff: Naming) -> str:
        what = listed((_OCCASIONS[occasion] for occasion in self.occasions), "or")
        if self.elements:
            what += f" in which {names(tariff, self.elements, 'or')} is {self.when.replace('-', ' ')}"
        often = "once" if self.once_an_order else "once for each service"
        if self.for_each:
            often = f"for each {names(tariff, tuple(self.for_each), 'or')}"
        if self.only_what_is_installed:
            often += " that is installed or moved, and at least once,"
        return f"{tariff.label(self.element)} is charged {often} on {what}."


class RequestedCharge(ChargeRule):
    """Work that a customer asks for by name on a change order, such as a printed report."""

    kind = "requested-charge"
    title = "Work on request"

    elements: SomeSelectors
    only_with: Selectors = Field((), description="Only on a service that has one of these.")
    at_most_for_each: Units = Field({}, description="An order is charged at most this many times for each of these.")
    ceiling: Count | None = Field(None, title="And never more often than")
    for_each: Units = Field(
        {}, description="Charge it this many times for each of these, whatever number is asked for."
    )
    owed_on_disconnect_day: bool = Field(False, title="It is owed even on the day of a disconnect")

    def cap(self, asked: int, holding: Holding) -> int:
        """Return how many of the units asked for are charged, once the limits for one order apply."""
        charged = units(self.for_each, holding) if self.for_each else asked
        if self.at_most_for_each:
            charged = min(charged, units(self.at_most_for_each, holding))
        if self.ceiling is not None:
            charged = min(charged, self.ceiling)
        return charged

    def sentence(self, tariff: Naming) -> str:
        needs = f" on a service with {names(tariff, self.only_with, 'or')}" if self.only_with else ""
        limits = [f"{times} for each {tariff.label(selector)}" for selector, times in self.at_most_for_each.items()]
        if self.ceiling is not None:
            limits.append(f"{self.ceiling} in all")
        cap = f", with a limit on the charges for one order of {listed(limits)}" if limits else ""
        often = f"for each {names(tariff, tuple(self.for_each), 'or')}" if self.for_each else "each time"
        if self.owed_on_disconnect_day:
            often += ", even on the day of a disconnect"
        return f"{names(tariff, self.elements, 'or')} can be ordered{needs}, and is charged {often}{cap}."


class ConversionCredit(ChargeRule):
    """Refunds the higher installation charge of a new customer who soon takes a term."""

    kind = "conversion-credit"
    title = "Credit for taking a term early"

    days: int = Field(ge=1, le=3650, title="Within this many days of the in-service date")
    months: Months = Field(title="For a term of this many months")

    def sentence(self, tariff: Naming) -> str:
        return (
            f"Converting from month-to-month to {self.months} months within {self.days} days of installation "
            "earns a credit of the difference between the two installation charges."
        )


class SpecialConstruction(ChargeRule):
    """Lets staff put the cost of unusual building work on an order."""

    kind = "special-construction"
    title = "Special construction"

    def sentence(self, tariff: Naming) -> str:
        return "Where facilities must be built, their cost is quoted on the order."


class CancellationCosts(ChargeRule):
    """Lets staff charge what was spent on an order that is called off."""

    kind = "cancellation-costs"
    title = "Costs of a cancelled order"

    def sentence(self, tariff: Naming) -> str:
        return "A cancelled order is charged what we have spent on it, up to what it would have cost once installed."
