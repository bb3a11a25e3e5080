"""The price from which all else starts: listed, locked for a term, or agreed in the contract."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.errors import Refused
from common.words import long_date
from orders.timeline import State
from orders.timeline.contract_months import rules_of_term
from orders.timeline.facts import TermFact
from tariffs.catalog import Rate, Tariff
from tariffs.keys import Key, selects, term_name
from tariffs.provisions.contract_prices import NegotiatedPrice
from tariffs.provisions.terms import PriceLock


class NotPriced(Refused):
    """The tariff lacks a price that is needed."""

    def __init__(self, tariff: Tariff, key: Key, term_months: int, day: date, what: str = "monthly price") -> None:
        super().__init__(
            f"{tariff.label(key)} has no {what} in {tariff} on {long_date(day)} ({term_name(term_months)})."
        )


@dataclass(frozen=True, slots=True)
class UnitPrice:
    """The monthly price of one unit, and where in the tariff it comes from."""

    amount: Decimal
    paragraph: str
    revision: int | None
    """None for a rate that was signed in the contract."""
    locked_until: date | None = None
    why: str = ""
    """How it follows from the listed price, if it is not simply that."""


def lock_on(tariff: Tariff, state: State, key: Key, day: date) -> PriceLock | None:
    """Return the price lock that covers an item on a day, if there is one.

    A lock that held when the term started lasts for the term, whatever is revised later.
    """
    if state.term:
        for when in (state.term.priced_by.starts_on, day):
            for rule in tariff.rules(PriceLock, when):
                if rule.covers(key, state.holding):
                    return rule
    return None


def negotiating_rule(tariff: Tariff, term: TermFact, key: Key) -> NegotiatedPrice | None:
    """Return the provision that lets a term have an agreed price for an item, if there is one."""
    return next((rule for rule in rules_of_term(tariff, term, NegotiatedPrice) if selects(rule.elements, key)), None)


def base_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice | None:
    """Return an item's monthly price before any step, rise or promotion, or None if the tariff has none."""
    if not state.term:
        return listed_price(tariff.rate(key, state.term_months, day))
    term, until = state.term.priced_by, state.term.expires_on
    lock = lock_on(tariff, state, key, day)
    if key in term.signed_rates and (rule := negotiating_rule(tariff, term, key)):
        agreed = UnitPrice(term.signed_rates[key], rule.paragraph, None, until, why="as agreed")
        if not (lock and lock.decreases_passed_on):
            return agreed
    if lock:
        locked_on = state.repriced.get(key, term.starts_on)
        return _locked_price(tariff, key, day, term=term, lock=lock, locked_on=locked_on, until=until)
    return listed_price(tariff.rate(key, term.months, day))


def listed_price(rate: Rate | None, locked_until: date | None = None) -> UnitPrice | None:
    """Return the monthly price in a row of the rate sheet, if it has one."""
    if rate is None or rate.monthly is None:
        return None
    return UnitPrice(rate.monthly, rate.paragraph, rate.revision, locked_until)


def _locked_price(
    tariff: Tariff, key: Key, day: date, *, term: TermFact, lock: PriceLock, locked_on: date, until: date
) -> UnitPrice | None:
    """Return the first price since `locked_on` or, if the lock passes decreases on, the lowest.

    A rate that was signed in the contract counts as the first.
    """
    prices = []
    if key in term.signed_rates:
        prices.append(UnitPrice(term.signed_rates[key], lock.paragraph, revision=None, locked_until=until))
    later_changes = [change for change in tariff.change_days if locked_on < change <= day]
    for when in [locked_on, *later_changes]:
        if price := listed_price(tariff.rate(key, term.months, when), until):
            prices.append(price)
    if not prices:
        return None
    return min(prices, key=lambda price: price.amount) if lock.decreases_passed_on else prices[0]
