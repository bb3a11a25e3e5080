"""What a service pays each month on a given day, with its term's price locks applied."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NoReturn

from common.errors import Refused
from common.money import tidy, to_cents
from common.words import long_date
from orders.timeline import State, Timeline
from orders.timeline.facts import DiscountFact, TermFact
from tariffs.catalog import Rate, Tariff
from tariffs.keys import Key, term_name
from tariffs.provisions.installation import units
from tariffs.provisions.paying import MonthlyExtra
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


@dataclass(frozen=True, slots=True)
class PricedItem:
    """One line of a service's monthly charges: an item, an extra that comes with it, or a discount.

    If the tariff lacks its price, `price` is None and `missing` holds the error.
    """

    key: Key
    label: str
    quantity: int
    price: UnitPrice | None
    missing: NotPriced | None = None
    off: Key | None = None
    """For a discount, the item that it is taken off."""
    awaits_price: bool = False
    """Whether the tariff lets it be held, at no charge, until it has a price."""

    @property
    def required_price(self) -> UnitPrice:
        """The price, for a caller that cannot do without one. Raises NotPriced if there is none."""
        return self.price or self._raise_missing()

    @property
    def cents(self) -> int | None:
        """A whole month's charge for all the units, or None if there is no price."""
        return self._cents()

    def _raise_missing(self) -> NoReturn:
        assert self.missing
        raise self.missing

    def _cents(self) -> int | None:
        return to_cents(self.price.amount, self.quantity) if self.price else None


def lock_on(tariff: Tariff, state: State, key: Key, day: date) -> PriceLock | None:
    """Return the price lock that covers an item on a day, if there is one.

    A lock that held when the term started lasts for the term, whatever is revised later.
    """
    if state.term:
        for when in (state.term.starts_on, day):
            for rule in tariff.rules(PriceLock, when):
                if rule.covers(key, state.holding):
                    return rule
    return None


def find_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice | None:
    """Return an item's monthly price on a day, locked or as listed, or None if the tariff has none."""
    lock = lock_on(tariff, state, key, day)
    if state.term and lock:
        locked_on = state.repriced.get(key, state.term.starts_on)
        return _locked_price(tariff, key, day, term=state.term, lock=lock, locked_on=locked_on)
    return _listed(tariff.rate(key, state.term_months, day))


def unit_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice:
    """Return an item's monthly price on a day, or raise NotPriced."""
    price = find_price(tariff, state, key, day)
    if price is None:
        raise NotPriced(tariff, key, state.term_months, day)
    return price


def _listed(rate: Rate | None, locked_until: date | None = None) -> UnitPrice | None:
    """Return the monthly price in a row of the rate sheet, if it has one."""
    if rate is None or rate.monthly is None:
        return None
    return UnitPrice(rate.monthly, rate.paragraph, rate.revision, locked_until)


def _locked_price(
    tariff: Tariff, key: Key, day: date, *, term: TermFact, lock: PriceLock, locked_on: date
) -> UnitPrice | None:
    """Return the first price since `locked_on` or, if the lock passes decreases on, the lowest.

    A rate that was signed in the contract counts as the first.
    """
    until = term.expires_on
    prices = []
    if key in term.signed_rates:
        prices.append(UnitPrice(term.signed_rates[key], lock.paragraph, revision=None, locked_until=until))
    later_changes = [change for change in tariff.change_days if locked_on < change <= day]
    for when in [locked_on, *later_changes]:
        if price := _listed(tariff.rate(key, term.months, when), until):
            prices.append(price)
    if not prices:
        return None
    return min(prices, key=lambda price: price.amount) if lock.decreases_passed_on else prices[0]


def priced_state(tariff: Tariff, state: State, day: date) -> list[PricedItem]:
    """Return a state's monthly lines on a day: its items, then the extras that come with them, then its discounts.

    An item that may be held before it is priced has no line until then.
    """
    items = []
    for key, quantity in state.holding.items():
        price = find_price(tariff, state, key, day)
        if not price and tariff.awaits_price(key, state.term_months, day):
            continue
        missing = None if price else NotPriced(tariff, key, state.term_months, day)
        items.append(PricedItem(key, tariff.label(key), quantity, price, missing))
    for extra in tariff.rules(MonthlyExtra, day):
        key = Key.parse(extra.element)
        price = _listed(tariff.rate(key, state.term_months, day))
        if price and (quantity := units(extra.for_each, state.holding)):
            items.append(PricedItem(key, tariff.label(key), quantity, price))
    discount_lines = []
    for discount in state.discounts:
        discount_lines += [_discount_line(discount, item) for item in items if item.price and discount.covers(item.key)]
    return items + discount_lines


def _discount_line(discount: DiscountFact, item: PricedItem) -> PricedItem:
    """Return the negative line that takes a discount off an item."""
    full_price = item.required_price
    amount = tidy(-full_price.amount * discount.percent / 100)
    return PricedItem(
        key=Key(discount.plan, str(item.key)),
        label=f"{discount.name}, {discount.percent}% off {item.label}",
        quantity=item.quantity,
        price=UnitPrice(amount, discount.paragraph, full_price.revision),
        off=item.key,
    )


def price_basis(tariff: Tariff, state: State, day: date) -> Hashable:
    """Return a cache key that holds all that the amounts of `priced_state` depend on, within one tariff."""
    term = state.term
    lock = term and (term.months, tariff.era(term.starts_on), *term.signed_rates.items(), *state.repriced.items())
    return tariff.era(day), lock, state.discounts, *state.holding.items()


def priced_items(timeline: Timeline, day: date) -> list[PricedItem]:
    """Return a service's monthly lines on a day, for people to read. There are none if it is not in service.

    The items that await a price come last.
    """
    tariff, state = timeline.tariff, timeline.on(day)
    if not state:
        return []
    items = priced_state(tariff, state, day)
    charged = {item.key for item in items}
    for key, quantity in state.holding.items():
        if key not in charged:
            missing = NotPriced(tariff, key, state.term_months, day)
            items.append(PricedItem(key, tariff.label(key), quantity, price=None, missing=missing, awaits_price=True))
    return items


def monthly_cents(timeline: Timeline, day: date) -> int | None:
    """Return a service's monthly total at a day's prices.

    It is None if any item lacks a price, so that a page can say so. A bill raises NotPriced instead.
    """
    tariff, state = timeline.tariff, timeline.on(day)
    if not state:
        return 0

    def total() -> int | None:
        amounts = [item.cents for item in priced_state(tariff, state, day)]
        return None if None in amounts else sum(filter(None, amounts))

    return tariff.remember(("monthly total", price_basis(tariff, state, day)), total)
