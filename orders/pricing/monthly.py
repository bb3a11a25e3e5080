"""What a service pays each month on a given day, item by item and in all."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date
from typing import NoReturn

from common.money import show, tidy, to_cents
from orders.pricing import over_term
from orders.pricing.base import NotPriced, UnitPrice, base_price, listed_price
from orders.timeline import State, Timeline
from orders.timeline.facts import DiscountFact
from tariffs.catalog import Tariff
from tariffs.keys import Key
from tariffs.provisions.bands import in_percent
from tariffs.provisions.billing import SeasonalSuspension
from tariffs.provisions.contract_prices import ContractPriceRule
from tariffs.provisions.installation import units
from tariffs.provisions.paying import MonthlyExtra
from tariffs.provisions.renewal import AutomaticRenewal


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


def find_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice | None:
    """Return the monthly price that one unit of an item costs on a day, or None if the tariff has none."""
    if _follows_contract_months(tariff):
        price = over_term.price_on(tariff, state, key, day)
    else:
        price = base_price(tariff, state, key, day)
    return _while_suspended(tariff, state, key, day, price) if state.suspension else price


def _follows_contract_months(tariff: Tariff) -> bool:
    return tariff.has(ContractPriceRule) or tariff.has(AutomaticRenewal)


def _while_suspended(tariff: Tariff, state: State, key: Key, day: date, full: UnitPrice | None) -> UnitPrice | None:
    """Return a price as a seasonal suspension lowers it. One that has begun outlasts the withdrawal of its rule."""
    if not (state.suspension and full):
        return full
    rule = tariff.rule(SeasonalSuspension, day) or tariff.rule(SeasonalSuspension, state.suspension.starts_on)
    if not rule:
        return full
    flat, percent = rule.flat_price(key), rule.percent_of(key)
    if flat is not None:  # A pause never costs more than the service would, as it might in a free month.
        return UnitPrice(tidy(min(flat, full.amount)), rule.paragraph, rule.revision, why="suspended")
    why = f"suspended, at {in_percent(percent)} of {show(full.amount)}"
    return UnitPrice(tidy(full.amount * percent / 100), rule.paragraph, full.revision, why=why)


def unit_price(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice:
    """Return an item's monthly price on a day, or raise NotPriced."""
    price = find_price(tariff, state, key, day)
    if price is None:
        raise NotPriced(tariff, key, state.price_months, day)
    return price


def priced_state(tariff: Tariff, state: State, day: date) -> list[PricedItem]:
    """Return a state's monthly lines on a day: its items, then the extras that come with them, then its discounts.

    An item that may be held before it is priced has no line until then.
    """
    items = []
    for key, quantity in state.holding.items():
        price = find_price(tariff, state, key, day)
        if not price and tariff.awaits_price(key, state.price_months, day):
            continue
        missing = None if price else NotPriced(tariff, key, state.price_months, day)
        items.append(PricedItem(key, tariff.label(key), quantity, price, missing))
    for extra in tariff.rules(MonthlyExtra, day):
        key = Key.parse(extra.element)
        price = _while_suspended(tariff, state, key, day, listed_price(tariff.rate(key, state.price_months, day)))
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
    schedule = _place_in_contract(state) if state.suspension or _follows_contract_months(tariff) else None
    return tariff.era(day), lock, schedule, state.discounts, *state.holding.items()


def _place_in_contract(state: State) -> Hashable:
    """Return all that steps, rises, renewals and suspensions make a price depend on. None changes within a state."""
    suspended_on = state.suspension and state.suspension.starts_on
    term = state.term or state.last_term
    if not term:
        return suspended_on
    signed = term.signed
    agreed = signed.starts_on, signed.months, *signed.signed_rates.items(), *state.repriced.items()
    return suspended_on, state.days.start, term.starts_on, term.ends_on, agreed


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
            missing = NotPriced(tariff, key, state.price_months, day)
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
