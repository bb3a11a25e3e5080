"""Prices the recipe of a one-time charge, at the tariff of its own day."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import show, to_cents
from common.periods import DAY, DAYS_IN_MONTH, FOREVER, months_between
from orders.charges.charge import DatedCharge
from orders.pricing import NotPriced, unit_price
from orders.timeline import Timeline
from orders.timeline.charge_basis import Fixed, MonthsLeft, PresentValue, Refund, Units
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Tariff
from tariffs.keys import Key


class Amount(NamedTuple):
    cents: int
    arithmetic: str
    paragraph: str = ""
    revision: int | None = None


def price(fact: ChargeFact, tariff: Tariff, timeline: Timeline | None = None) -> DatedCharge:
    match fact.recipe:
        case Units() as units:
            amount = _units(tariff, fact.key, units, fact.day)
        case Refund(paid, paid_on, months):
            was, now = (_units(tariff, fact.key, each, paid_on) for each in (paid, replace(paid, term_months=months)))
            amount = now._replace(
                cents=min(now.cents - was.cents, 0), arithmetic=f"{now.arithmetic}, less {was.arithmetic}"
            )
        case MonthsLeft() as left:
            assert timeline
            amount = _months_left(timeline, fact.key, left, fact.day)
        case PresentValue() as minimum:
            amount = _present_value(tariff, fact.key, minimum, fact.day)
        case Fixed(cents, why):
            amount = Amount(cents, why)
    return DatedCharge(
        *(fact.day, fact.account_id, fact.kind, *fact.key, fact.order_id, fact.description),
        *(amount.cents, amount.arithmetic, fact.paragraph or amount.paragraph, amount.revision),
        units=fact.recipe.first + fact.recipe.further if isinstance(fact.recipe, Units) else 0,
    )


def standing(timeline: Timeline) -> list[ChargeFact]:
    """A disconnect voids the charges of work that was to come on its day or after."""
    end = timeline.disconnected_on or FOREVER
    return [fact for fact in timeline.charges if fact.day < end or (fact.day == end and fact.kind == "termination")]


def _less(percent: Decimal) -> tuple[Fraction, str]:
    return 1 - Fraction(percent) / 100, f", less {percent.normalize():f}%" if percent else ""


def _units(tariff: Tariff, key: Key, units: Units, day: date) -> Amount:
    rate = tariff.rate(key, units.term_months, day)
    if not rate or not rate.priced:
        if units.if_priced:
            return Amount(0, "")
        raise NotPriced(tariff, key, units.term_months, day, "one-time price")
    first = rate.nonrecurring_first or Decimal(0)
    further = first if rate.nonrecurring_additional is None else rate.nonrecurring_additional
    parts = (
        [(units.first + units.further, first)] if first == further else [(units.first, first), (units.further, further)]
    )
    share, less = _less(units.percent_off)
    working = " + ".join(f"{count} × {show(amount)}" for count, amount in parts if count)
    total = sum(count * Fraction(amount) for count, amount in parts)
    return Amount(to_cents(total * share), working + less, rate.paragraph, rate.revision)


def _in_words(months: Fraction) -> str:
    whole, days = divmod(int(months * DAYS_IN_MONTH), DAYS_IN_MONTH)
    return f"{whole} {days}/{DAYS_IN_MONTH} months" if days else f"{whole} month{'' if whole == 1 else 's'}"


def _months_left(timeline: Timeline, key: Key, left: MonthsLeft, day: date) -> Amount:
    state = timeline.on(day - DAY)
    assert state
    monthly = unit_price(timeline.tariff, state, key, day)
    months = months_between(day, left.until)
    share, less = _less(left.percent_off)
    cents = to_cents(Fraction(monthly.amount) * Fraction(left.percent) / 100 * left.quantity * months * share)
    working = f"{left.percent}% × {left.quantity} × {show(monthly.amount)} × {_in_words(months)}{less}"
    return Amount(cents, working, monthly.paragraph, monthly.revision)


def _present_value(tariff: Tariff, key: Key, minimum: PresentValue, day: date) -> Amount:
    rate = tariff.rate(key, minimum.term_months, day)
    if not rate or rate.per_use is None:
        raise NotPriced(tariff, key, minimum.term_months, day, "price per use")
    months, interest = months_between(day, minimum.until), minimum.annual_rate / 12
    periods = Decimal(months.numerator) / months.denominator
    factor = Fraction((1 - (1 + interest) ** -periods) / interest) if interest else months
    working = (
        f"{minimum.calls:,} calls × {show(rate.per_use)} a month for {_in_words(months)}, "
        f"discounted at {(minimum.annual_rate * 100).normalize():f}% a year"
    )
    return Amount(to_cents(Fraction(rate.per_use) * minimum.calls * factor), working, rate.paragraph, rate.revision)
