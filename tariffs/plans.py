"""The usage plans that a service is on, and how each one sees a single record."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.catalog import Tariff
from tariffs.keys import Holding, Key, count
from tariffs.prefixes import DeckRate
from tariffs.provisions.metering import RateDeck, TimedCalls, UsagePlan

NO_NUMBER = "the number that was called is missing, or is not a whole telephone number"
NO_RATE = "the rate deck has no rate for this number"
_PART_OF_A_CALL = "the quantity is not a whole number of calls"


class CallRate(NamedTuple):
    """What a call to one number costs, and how it is timed."""

    prefix: str | None
    """The deck's row that says so, or None if the plan's own price and timing hold."""
    destination: str
    per_minute: Decimal
    first_seconds: int
    then_seconds: int


def timed_seconds(seconds: int, first_seconds: int, then_seconds: int) -> int:
    """Return the seconds that a call is charged for. A call of no length is free."""
    if seconds <= first_seconds:
        return first_seconds if seconds else 0
    return seconds + (first_seconds - seconds) % then_seconds


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    """A usage plan, with its price on some day for some length of term."""

    tariff: Tariff
    rule: UsagePlan
    price: Decimal | None
    calls: TimedCalls | None
    """The rule again, if it times calls. This and `deck` spare each record a slow `isinstance`."""
    deck: str | None
    """The digest of its rate deck, if calls are priced by one."""

    def problem(self, quantity: int | Decimal, to: str) -> str:
        """Return why a record cannot be rated, or an empty string if it can."""
        if self.calls and quantity % 1:
            return _PART_OF_A_CALL
        if self.deck is not None:
            if not (to.isascii() and to.isdigit()):
                return NO_NUMBER
            if self.price is None and self.tariff.deck(self.deck).longest_prefix(to) is None:
                return NO_RATE
        return ""

    def deck_row(self, number: str) -> tuple[str, DeckRate] | None:
        """Return the deck's longest prefix that begins a number, with its rate, if there is one."""
        if not self.deck:
            return None
        deck = self.tariff.deck(self.deck)
        prefix = deck.longest_prefix(number)
        return None if prefix is None else (prefix, deck.rates[prefix])

    def call_rate(self, number: str) -> CallRate | None:
        """Return the price and timing of a call to a number, or None if the plan has none for it."""
        if not self.calls:
            return None
        first, then = self.calls.first_seconds, self.calls.then_seconds
        if found := self.deck_row(number):
            prefix, row = found
            # By position, since this runs for every call and keywords are slower.
            return CallRate(
                prefix, row.destination, row.per_minute, row.first_seconds or first, row.then_seconds or then
            )
        return None if self.price is None else CallRate(None, "", self.price, first, then)


def plan_of(tariff: Tariff, rule: UsagePlan, term_months: int, day: date) -> Plan:
    """Return a plan at the price of a day and a length of term."""
    rate = tariff.rate(Key.parse(rule.element), term_months, day)
    return Plan(
        tariff=tariff,
        rule=rule,
        price=rate.per_use if rate else None,
        calls=rule if isinstance(rule, TimedCalls) else None,
        deck=rule.deck if isinstance(rule, RateDeck) else None,
    )


def plans_for(tariff: Tariff, holding: Holding, term_months: int, day: date) -> dict[str, Plan]:
    """Return the plan for each type of usage, for a service with these items.

    Of several for one type, one that names the service's items comes before a general one, and then the most recent.
    """
    rules = [rule for rule in tariff.rules(UsagePlan, day) if not rule.only_with or count(rule.only_with, holding)]
    rules.sort(key=lambda rule: (bool(rule.only_with), rule.since, rule.code))
    return {rule.type: plan_of(tariff, rule, term_months, day) for rule in rules}


def metered_types(tariff: Tariff) -> dict[str, UsagePlan]:
    """Return each type of usage that the tariff has ever had a plan for, with its latest plan."""
    return tariff.remember("metered types", lambda: _metered_types(tariff))


def _metered_types(tariff: Tariff) -> dict[str, UsagePlan]:
    return {rule.type: rule for day in tariff.provision_days for rule in tariff.rules(UsagePlan, day)}
