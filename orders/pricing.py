"""What a service pays each month on a given day, with its term's price locks applied."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.errors import Refused
from common.money import tidy, to_cents
from common.words import long_date
from orders.timeline import State, Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Rate, Tariff
from tariffs.keys import Key, term_name
from tariffs.provisions.installation import units
from tariffs.provisions.paying import MonthlyExtra
from tariffs.provisions.terms import PriceLock


class NotPriced(Refused):
    def __init__(self, tariff: Tariff, key: Key, term_months: int, day: date, what: str = "monthly price") -> None:
        super().__init__(
            f"{tariff.label(key)} has no {what} in {tariff} on {long_date(day)} ({term_name(term_months)})."
        )


@dataclass(frozen=True, slots=True)
class UnitPrice:
    amount: Decimal
    paragraph: str
    revision: int | None
    """None for a rate that was signed in the contract."""
    locked_until: date | None = None


@dataclass(frozen=True, slots=True)
class PricedItem:
    key: Key
    label: str
    quantity: int
    price: UnitPrice | None
    missing: NotPriced | None = None
    off: Key | None = None
    """For a discount, the item that it is taken off."""

    @property
    def required_price(self) -> UnitPrice:
        if not self.price:
            assert self.missing
            raise self.missing
        return self.price

    @property
    def cents(self) -> int | None:
        return to_cents(self.price.amount, self.quantity) if self.price else None


def lock_on(tariff: Tariff, state: State, key: Key, day: date) -> PriceLock | None:
    """A lock that held when the term started lasts for the term, whatever is revised later."""
    if state.term:
        for when in (state.term.starts_on, day):
            for rule in tariff.rules(PriceLock, when):
                if rule.covers(key, state.holding):
                    return rule
    return None


def find_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice | None:
    lock = lock_on(tariff, state, key, day)
    if state.term and lock:
        return _locked_price(tariff, state.term, state.repriced.get(key, state.term.starts_on), key, day, lock)
    return _listed(tariff.rate(key, state.term_months, day))


def unit_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice:
    price = find_price(tariff, state, key, day)
    if price is None:
        raise NotPriced(tariff, key, state.term_months, day)
    return price


def _listed(rate: Rate | None, locked_until: date | None = None) -> UnitPrice | None:
    if rate is None or rate.monthly is None:
        return None
    return UnitPrice(rate.monthly, rate.paragraph, rate.revision, locked_until)


def _locked_price(
    tariff: Tariff, term: TermFact, since: date, key: Key, day: date, lock: PriceLock
) -> UnitPrice | None:
    until = term.expires_on
    days = [since, *(change for change in tariff.change_days if since < change <= day)]
    prices = [price for when in days if (price := _listed(tariff.rate(key, term.months, when), until))]
    if key in term.signed_rates:
        prices.insert(0, UnitPrice(term.signed_rates[key], lock.paragraph, None, until))
    if not prices:
        return None
    return min(prices, key=lambda price: price.amount) if lock.decreases_passed_on else prices[0]


def priced_state(tariff: Tariff, state: State, day: date) -> list[PricedItem]:
    """What the service holds, then the charges that come with that, then its discounts."""
    items = []
    for key, quantity in state.holding.items():
        price = find_price(tariff, state, key, day)
        missing = None if price else NotPriced(tariff, key, state.term_months, day)
        items.append(PricedItem(key, tariff.label(key), quantity, price, missing))
    for extra in tariff.rules(MonthlyExtra, day):
        key = Key.parse(extra.element)
        price = _listed(tariff.rate(key, state.term_months, day))
        if price and (quantity := units(extra.for_each, state.holding)):
            items.append(PricedItem(key, tariff.label(key), quantity, price))
    return items + [
        PricedItem(
            Key(discount.plan, str(item.key)),
            f"{discount.name}, {discount.percent}% off {item.label}",
            item.quantity,
            UnitPrice(tidy(-item.price.amount * discount.percent / 100), discount.paragraph, item.price.revision),
            off=item.key,
        )
        for discount in state.discounts
        for item in items
        if item.price and discount.covers(item.key)
    ]


def price_basis(tariff: Tariff, state: State, day: date) -> Hashable:
    """All that the amounts of `priced_state` depend on, within one tariff."""
    term = state.term
    lock = term and (term.months, tariff.era(term.starts_on), *term.signed_rates.items(), *state.repriced.items())
    return tariff.era(day), lock, state.discounts, *state.holding.items()


def priced_items(timeline: Timeline, day: date) -> list[PricedItem]:
    state = timeline.on(day)
    return priced_state(timeline.tariff, state, day) if state else []


def monthly_cents(timeline: Timeline, day: date) -> int | None:
    """None if any item lacks a price: a page says so, where a bill would stop."""
    tariff, state = timeline.tariff, timeline.on(day)
    if not state:
        return 0

    def total() -> int | None:
        amounts = [item.cents for item in priced_state(tariff, state, day)]
        return None if None in amounts else sum(filter(None, amounts))

    return tariff.remember(("monthly total", price_basis(tariff, state, day)), total)
