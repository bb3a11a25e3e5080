"""What leaving a term early costs, and when that is waived."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from common.words import listed
from tariffs.keys import Holding, count
from tariffs.provisions.base import Count, Months, Naming, Rule, Selectors, SomeSelectors, names, term_names
from tariffs.provisions.installation import Units


class LeavingRule(Rule):
    topic = "Leaving early"


class MinimumMonth(LeavingRule):
    """Bills the rest of a month for anything that is removed within its first 30 days."""

    kind = "minimum-month"
    title = "Minimum month"

    def sentence(self, tariff: Naming) -> str:
        return "Every item is billed for at least one month."


class Termination(LeavingRule):
    """The elements to which a term commits the customer."""

    kind = "termination"
    title = "Termination charge"

    elements: SomeSelectors
    percent: Decimal = Field(Decimal(50), gt=0, le=100)
    only_with: Selectors = Field((), description="Only on a service that has one of these.")

    def sentence(self, tariff: Naming) -> str:
        where = f" of a service with {names(tariff, self.only_with, 'or')}" if self.only_with else ""
        return (
            f"Removing {names(tariff, self.elements, 'or')} during the term{where} costs {self.percent}% "
            "of its monthly price for each month that remains."
        )


class UsageCommitment(LeavingRule):
    """A term commits the customer to a number of calls a month, priced by the volume tiers."""

    kind = "usage-commitment"
    title = "Minimum usage on a term"

    def sentence(self, tariff: Naming) -> str:
        return (
            "A term is billed for at least its agreed number of calls each month. Disconnecting early costs "
            "the present value of that minimum for the months that remain, at the contract's discount rate."
        )


class Speed(LeavingRule):
    """Makes this a digital service that can replace another, and gives the speed that waivers compare."""

    kind = "speed"
    title = "Speed"

    kbps: Count = Field(0, title="Kbps")
    by_element: Units = Field({}, title="Or the Kbps of the fastest of these that it has")

    def of(self, holding: Holding) -> int:
        """Return the speed in Kbps of a service with these items: that of its fastest, and at least `kbps`."""
        speeds = [kbps for selector, kbps in self.by_element.items() if count((selector,), holding)]
        return max([self.kbps, *speeds])

    def sentence(self, tariff: Naming) -> str:
        if self.by_element:
            speed = f"the speed of its fastest {names(tariff, tuple(self.by_element), 'or')}"
        else:
            speed = f"{self.kbps:,} Kbps"
        return f"When one service replaces another, {tariff.name} counts as a digital service of {speed}."


class Waiver(LeavingRule):
    elements: Selectors = Field((), description="Waive it only for these.")

    def _waived(self, tariff: Naming) -> str:
        """Return the opening words of a waiver's sentence."""
        if self.elements:
            return f"Termination of {names(tariff, self.elements)} is waived"
        return "Termination is waived"


class ReplacementWaiver(Waiver):
    """Waives termination when another of the carrier's digital services takes this one's place."""

    kind = "replacement-waiver"
    title = "Waiver on replacement"

    speed: Literal["any", "at-least-equal", "higher"] = "any"
    product: str = Field("", title="Only by this offering or outside product", description="Its code.")
    any_term: bool = Field(False, title="The new term need not cover the months that remain")
    shortest_term: Months = Field(0, title="The new term has at least this many months")
    months_in_service: Months = Field(0, title="After this many months in service")
    months: tuple[Months, ...] = Field((), title="Only from terms of these lengths")

    def sentence(self, tariff: Naming) -> str:
        by = self.product or "another of our digital services"
        by += {"any": "", "at-least-equal": " of at least equal speed", "higher": " of higher speed"}[self.speed]
        minimums = []
        if not self.any_term:
            minimums.append("the months that remain")
        if self.shortest_term:
            minimums.append(f"{self.shortest_term} months")
        if minimums:
            by += f", on a term of at least {listed(minimums)}"
        if self.months_in_service:
            by += f", after {self.months_in_service} months in service"
        which = f"on {term_names(self.months, 'or')} " if self.months else ""
        return f"{self._waived(tariff)} {which}when the service is replaced by {by}."


class CircumstanceWaiver(Waiver):
    """Waives termination because of what else the order does."""

    kind = "circumstance-waiver"
    title = "Waiver by circumstance"

    when: Literal[
        "upgraded-at-the-site", "upgraded-on-a-new-term", "adding-an-element", "moving", "the-carrier-requires-it"
    ]
    added: Selectors = Field((), title="The element that is added")

    def sentence(self, tariff: Naming) -> str:
        circumstance = {
            "upgraded-at-the-site": "the same order puts a larger service on a term at the same site",
            "upgraded-on-a-new-term": "one order adds to it, gives up nothing and takes a term at least as long",
            "adding-an-element": f"a new contract on the same order adds {names(tariff, self.added, 'or')}",
            "moving": "it is given up as part of a move",
            "the-carrier-requires-it": "we require the change",
        }[self.when]
        return f"{self._waived(tariff)} when {circumstance}."
