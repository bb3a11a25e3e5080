"""Changing a service that exists: its plan, its term, its site or its owner."""

from typing import Literal

from pydantic import Field

from tariffs.provisions.base import Months, Naming, OptionalElement, Rule, Selectors, SomeSelectors, names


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


class MidTermConversion(ChangeRule):
    """Lets a running term be exchanged for another. Without this, it cannot be."""

    kind = "mid-term-conversion"
    title = "Converting in mid-term"

    cost: Literal["termination", "free", "free-to-a-longer-term"]

    def sentence(self, tariff: Naming) -> str:
        return {
            "termination": "A running term can be exchanged for another, on paying its termination charge.",
            "free": "A running term can be exchanged for a new one at no charge.",
            "free-to-a-longer-term": "A running term can be exchanged only for a longer one, at no charge.",
        }[self.cost]


class Move(ChangeRule):
    """What a move costs. Without this, it costs installation and the term goes on."""

    kind = "move"
    title = "Move"

    office: Literal["any", "same", "other"] = Field("any", title="Serving office")
    installation: bool = Field(True, title="Installation is charged")
    elements: Selectors = Field((), description="Charge installation only for these.")
    priced_as_months: Months | None = Field(None, title="At the prices for this term, whatever the service has")
    new_term: bool = Field(False, title="A new term of the same length starts")
    termination: Literal["unless-the-term-goes-on", "always", "never"] = Field(
        "unless-the-term-goes-on", title="Termination is charged"
    )
    one_at_a_time: bool = Field(False, title="Moving several sites on one order ends their terms")
    deferred_charges_fall_due: bool = False

    def sentence(self, tariff: Naming) -> str:
        move = {"any": "A move", "same": "A move within one office", "other": "A move to another office"}[self.office]
        cost = "installation" if self.installation else "no installation"
        if self.elements:
            cost += f" of {names(tariff, self.elements)}"
        if self.priced_as_months:
            cost += f" at the {self.priced_as_months}-month prices"
        sentences = [f"{move} pays {cost}."]
        sentences.append("A new term of the same length starts." if self.new_term else "The term goes on.")
        if self.termination == "always":
            sentences.append("The old term's termination charge is due.")
        if self.one_at_a_time:
            sentences.append("Moving several sites at once ends their terms.")
        if self.deferred_charges_fall_due:
            sentences.append("Deferred charges fall due.")
        return " ".join(sentences)


class Transfer(ChangeRule):
    """Gives the paragraph for transfers, which are never closed."""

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
