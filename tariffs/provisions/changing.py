"""Changing a service that exists: its plan, its term, its site or its owner."""

from typing import Literal

from pydantic import Field

from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.base import Months, Naming, OneElement, OptionalElement, Rule, Selectors, SomeSelectors, names
from tariffs.provisions.installation import Units


class ChangeRule(Rule):
    topic = "Changes and moves"


class PlanChange(ChangeRule):
    """Swapping one variant of these for another waits for the next billing period, and is not a termination."""

    kind = "plan-change"
    title = "Change of plan"

    elements: SomeSelectors
    also_between_elements: Selectors = Field((), title="Swapping one of these for another element counts too")
    never_to: Selectors = Field((), title="A plan cannot be changed to")
    never_from: Selectors = Field((), title="A plan cannot be changed from")
    charge: OptionalElement = Field("", description="Not charged when the term changes too.")

    def sentence(self, tariff: Naming) -> str:
        text = f"A change of plan for {names(tariff, self.elements, 'or')} starts with the next billing period"
        if self.charge:
            text += f", and costs the {tariff.label(self.charge)} charge unless the term changes too"
        text += "."
        if self.never_to:
            text += f" It cannot be a change to {names(tariff, self.never_to, 'or')}."
        if self.never_from:
            text += f" It cannot be a change from {names(tariff, self.never_from, 'or')}."
        return text


class StartsNextPeriod(ChangeRule):
    """Makes an item that is added to a running service wait for the start of a billing period."""

    kind = "starts-next-period"
    title = "Starts with the next period"

    elements: SomeSelectors

    def sentence(self, tariff: Naming) -> str:
        return f"{names(tariff, self.elements, 'or')} added to a running service starts with the next billing period."


class Exchange(ChangeRule):
    """A unit that is exchanged for another on the same day stays on the term, and is no termination."""

    kind = "exchange"
    title = "Exchange of units"

    elements: SomeSelectors = Field(description="Any variant of one of these can be exchanged for another.")
    speeds: Units = Field({}, title="Or only for a faster one, by these speeds")
    installation: bool = Field(False, title="The new unit pays installation")
    charge: OptionalElement = Field("", description="Charged for each unit that is exchanged.")

    def speed_of(self, key: Key) -> int:
        """Return an item's speed, or 0 if it has none."""
        return max((speed for selector, speed in self.speeds.items() if selects((selector,), key)), default=0)

    def allows(self, old: Key, new: Key) -> bool:
        """Return whether a unit of `new` can take the place of one of `old`."""
        if not (selects(self.elements, old) and selects(self.elements, new)):
            return False
        if self.speeds:
            return 0 < self.speed_of(old) < self.speed_of(new)
        return old.element == new.element

    def sentence(self, tariff: Naming) -> str:
        other = "a faster one" if self.speeds else "another type"
        text = f"Exchanging {names(tariff, self.elements, 'or')} for {other}, one for one, is no termination."
        text += " The new one pays installation." if self.installation else " It pays no installation."
        if self.charge:
            text += f" {tariff.label(self.charge)} is charged for each."
        return text


class AddedWith(ChangeRule):
    """An option that can be added only as the element that it serves is installed or moved."""

    kind = "added-with"
    title = "Added only with another element"

    elements: SomeSelectors
    one_for_each: SomeSelectors = Field(title="At most one for each of these that is installed or moved")

    def sentence(self, tariff: Naming) -> str:
        served = names(tariff, self.one_for_each, "or")
        return f"{names(tariff, self.elements, 'or')} can be added only when its {served} is installed or moved."


class PackageCredits(ChangeRule):
    """On a service that has any of a package's credits, every unit of every part earns its credit."""

    kind = "package-credits"
    title = "Credits that follow a package's parts"

    credit: OneElement = Field(description="It has one variant for each part, with that part's code.")
    parts: SomeSelectors

    def completed(self, holding: Holding) -> dict[Key, int]:
        """Return the holding with as many of each credit as it has of the part."""
        if not count((self.credit,), holding):
            return dict(holding)
        credits = {Key(self.credit, part): count((part,), holding) for part in self.parts}
        return {key: quantity for key, quantity in {**holding, **credits}.items() if quantity}

    def sentence(self, tariff: Naming) -> str:
        return f"On a service with any {tariff.label(self.credit)}, every {names(tariff, self.parts)} earns its credit."


class MidTermConversion(ChangeRule):
    """Lets a running term be exchanged for another. Without this, it cannot be."""

    kind = "mid-term-conversion"
    title = "Converting in mid-term"

    cost: Literal["termination", "free", "free-to-a-longer-term"]
    deferred_charges_fall_due: bool = Field(False, title="Deferred charges fall due along with termination")

    def sentence(self, tariff: Naming) -> str:
        text = {
            "termination": "A running term can be exchanged for another, on paying its termination charge.",
            "free": "A running term can be exchanged for a new one at no charge.",
            "free-to-a-longer-term": "A running term can be exchanged only for a longer one, at no charge.",
        }[self.cost]
        return f"{text} Deferred charges then fall due." if self.deferred_charges_fall_due else text


class Move(ChangeRule):
    """What a move costs. Without this, it costs installation and the term goes on."""

    kind = "move"
    title = "Move"

    office: Literal["any", "same", "other"] = Field("any", title="Serving office")
    installation: bool = Field(True, title="Installation is charged")
    elements: Selectors = Field((), description="Charge installation only for these.")
    priced_as_months: Months | None = Field(None, title="At the prices for this term, whatever the service has")
    new_term: bool = Field(False, title="A new term of the same length starts")
    termination: Literal["unless-the-term-goes-on", "always", "never", "not-even-month-to-month"] = Field(
        "unless-the-term-goes-on",
        title="Termination is charged",
        description="“Never” still asks for a new term, and for one as long where the move starts one.",
    )
    one_at_a_time: bool = Field(False, title="Moving several sites on one day ends their terms")
    deferred_charges_fall_due: bool = False
    restarts_minimum_month: bool = Field(False, title="Every item starts a new minimum month")
    free_if_required: bool = Field(False, title="A move that we require is free")

    def sentence(self, tariff: Naming) -> str:
        move = {"any": "A move", "same": "A move within one office", "other": "A move to another office"}[self.office]
        cost = "installation" if self.installation else "no installation"
        if self.elements:
            cost += f" of {names(tariff, self.elements)}"
        if self.priced_as_months is not None:
            length = f"{self.priced_as_months}-month" if self.priced_as_months else "month-to-month"
            cost += f" at the {length} prices"
        sentences = [f"{move} pays {cost}."]
        sentences.append("A new term of the same length starts." if self.new_term else "The term goes on.")
        if self.termination == "always":
            sentences.append("The old term's termination charge is due.")
        if self.termination == "never":
            term = "a term at least as long" if self.new_term else "any term"
            sentences.append(f"What moves pays no termination charge if it stays on {term}.")
        if self.termination == "not-even-month-to-month":
            sentences.append("What moves pays no termination charge, whatever term it takes.")
        if self.one_at_a_time:
            sentences.append("Moving several sites at once ends their terms.")
        if self.deferred_charges_fall_due:
            sentences.append("Deferred charges fall due.")
        if self.restarts_minimum_month:
            sentences.append("The minimum month starts again.")
        if self.free_if_required:
            sentences.append("A move that we require is free.")
        return " ".join(sentences)


class Transfer(ChangeRule):
    """Gives the paragraph for transfers."""

    kind = "transfer"
    title = "Transfer"

    def sentence(self, tariff: Naming) -> str:
        return "A service can pass to a new customer at the same site, with its term, its installments and its debts."


class Suspension(ChangeRule):
    """Gives the paragraph for suspensions."""

    kind = "suspension"
    title = "Suspension"

    def sentence(self, tariff: Naming) -> str:
        return "Service is never suspended at a customer's request. If we suspend it, its charges go on."
