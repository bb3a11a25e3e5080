"""Prices the recipe of a one-time charge, at the tariff of its own day."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import show, to_cents
from common.periods import DAY, FOREVER, months_between
from common.words import months_in_words
from orders.charges.charge import DatedCharge
from orders.pricing import NotPriced
from orders.pricing.over_term import regular_price
from orders.timeline import Timeline
from orders.timeline.charge_basis import Fixed, MonthsLeft, PresentValue, Refund, Units
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Tariff
from tariffs.keys import Key, selects
from tariffs.provisions.installation import RequestedCharge


class Amount(NamedTuple):
    """What a recipe comes to, with its arithmetic and the source of its price."""

    cents: int
    arithmetic: str
    paragraph: str = ""
    revision: int | None = None


def price(fact: ChargeFact, tariff: Tariff, timeline: Timeline | None = None) -> DatedCharge:
    """Work out the amount of a one-time charge. Only a `MonthsLeft` recipe needs the timeline."""
    unit_count = 0
    match fact.recipe:
        case Units() as units:
            amount = _units(tariff, fact.key, units, fact.day)
            unit_count = units.first + units.further
        case Refund() as refund:
            amount = _refund(tariff, fact.key, refund)
        case MonthsLeft() as left:
            assert timeline
            amount = _months_left(timeline, fact.key, left, fact.day)
        case PresentValue() as minimum:
            amount = _present_value(tariff, fact.key, minimum, fact.day)
        case Fixed() as fixed:
            amount = Amount(fixed.cents, fixed.why, revision=fixed.revision)
    return DatedCharge(
        day=fact.day,
        account_id=fact.account_id,
        kind=fact.kind,
        element=fact.key.element,
        variant=fact.key.variant,
        order_id=fact.order_id,
        description=fact.description,
        cents=amount.cents,
        arithmetic=amount.arithmetic,
        paragraph=fact.paragraph or amount.paragraph,
        revision=amount.revision,
        units=unit_count,
    )


def standing(timeline: Timeline) -> list[ChargeFact]:
    """Return the service's stored charges that still stand. `derived.one_time_facts` adds the derived ones.

    A charge falls with its booking. A disconnect also voids the charges for work that was to come on its day or after.
    """
    end = timeline.disconnected_on or FOREVER
    live = {(booking.order_id, booking.day) for booking in timeline.bookings if not booking.void}
    void = {
        (booking.order_id, booking.day)
        for booking in timeline.bookings
        if not booking.charges_stored or booking.baseline is not None
    } - live
    facts = [fact for fact in timeline.charges if (fact.order_id, fact.day) not in void]
    return [fact for fact in facts if fact.day < end or (fact.day == end and _owed_on_disconnect_day(timeline, fact))]


def _owed_on_disconnect_day(timeline: Timeline, fact: ChargeFact) -> bool:
    rules = [rule for rule in timeline.tariff.rules(RequestedCharge, fact.day) if rule.owed_on_disconnect_day]
    return fact.kind == "termination" or any(selects(rule.elements, fact.key) for rule in rules)


def _share_after(percent_off: Decimal) -> Fraction:
    return 1 - Fraction(percent_off) / 100


def _less_in_words(percent_off: Decimal) -> str:
    return f", less {percent_off.normalize():f}%" if percent_off else ""


def _units(tariff: Tariff, key: Key, units: Units, day: date) -> Amount:
    rate = tariff.rate(key, units.term_months, day)
    if not rate or not rate.priced:
        if units.if_priced:
            return Amount(0, "")
        raise NotPriced(tariff, key, units.term_months, day, "one-time price")
    first_price = rate.nonrecurring_first or Decimal(0)
    further_price = first_price if rate.nonrecurring_additional is None else rate.nonrecurring_additional
    if first_price == further_price:
        counts_and_prices = [(units.first + units.further, first_price)]
    else:
        counts_and_prices = [(units.first, first_price), (units.further, further_price)]
    total = sum(count * Fraction(amount) for count, amount in counts_and_prices)
    cents = to_cents(total * _share_after(units.percent_off))
    working = " + ".join(f"{count} × {show(amount)}" for count, amount in counts_and_prices if count)
    return Amount(cents, working + _less_in_words(units.percent_off), rate.paragraph, rate.revision)


def _refund(tariff: Tariff, key: Key, refund: Refund) -> Amount:
    """Return the refund as a negative amount, or zero if the other term would have cost more."""
    paid = _units(tariff, key, refund.paid, refund.paid_on)
    owed = _units(tariff, key, replace(refund.paid, term_months=refund.term_months), refund.paid_on)
    return owed._replace(cents=min(owed.cents - paid.cents, 0), arithmetic=f"{owed.arithmetic}, less {paid.arithmetic}")


def _months_left(timeline: Timeline, key: Key, left: MonthsLeft, day: date) -> Amount:
    state = timeline.on(day - DAY)
    assert state
    monthly = regular_price(timeline.tariff, state, key, day)
    months = months_between(day, left.until)
    share, less = _share_after(left.percent_off), _less_in_words(left.percent_off)
    cents = to_cents(Fraction(monthly.amount) * Fraction(left.percent) / 100 * left.quantity * months * share)
    working = f"{left.percent}% × {left.quantity} × {show(monthly.amount)} × {months_in_words(months)}{less}"
    return Amount(cents, working, monthly.paragraph, monthly.revision)


def _present_value(tariff: Tariff, key: Key, minimum: PresentValue, day: date) -> Amount:
    rate = tariff.rate(key, minimum.term_months, day)
    if not rate or rate.per_use is None:
        raise NotPriced(tariff, key, minimum.term_months, day, "price per use")
    months = months_between(day, minimum.until)
    interest = minimum.annual_rate / 12
    periods = Decimal(months.numerator) / months.denominator
    # The annuity formula: what one dollar at the end of each month is worth today.
    factor = Fraction((1 - (1 + interest) ** -periods) / interest) if interest else months
    working = (
        f"{minimum.calls:,} calls × {show(rate.per_use)} a month for {months_in_words(months)}, "
        f"discounted at {(minimum.annual_rate * 100).normalize():f}% a year"
    )
    return Amount(to_cents(Fraction(rate.per_use) * minimum.calls * factor), working, rate.paragraph, rate.revision)
