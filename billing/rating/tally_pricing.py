"""Prices what a tally has counted: the allowance first, then blocks and tiers, then the cap, and last any discount."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.rating.pool_lines import pool_subject
from billing.rating.tally import DayOfUse, Tally
from common.money import shortest, show, to_cents
from common.periods import Period
from common.words import counted
from orders.charges.charge import Charge, Subject
from orders.pricing import NotPriced
from tariffs.keys import Key
from tariffs.provisions.metering import Percentile, RateDeck, TimedCalls, UsagePlan

_ROUNDINGS = {"up": ROUND_UP, "nearest": ROUND_HALF_UP, "down": ROUND_DOWN}


class _Part(NamedTuple):
    """Some of a day's usage that is charged for at one price."""

    use: DayOfUse
    key: Key
    price: Decimal | None
    """None if a deck gave each call its own."""
    amount: Fraction
    """In the plan's unit."""
    dollars: Fraction
    calls: int = 0
    """How many calls, if they were priced one by one."""


@dataclass
class _Line:
    """The parts that become one charge."""

    first: _Part
    amount: Fraction = Fraction(0)
    calls: int = 0
    dollars: Fraction = Fraction(0)
    cap: Decimal | None = None
    """The cap, if it took something off `dollars`."""


def tally_charges(tally: Tally, included: Fraction, period: Period) -> Iterator[Charge]:
    """Yield a charge for each price and discount, rounded once. All the calls that a deck prices are one charge."""
    days = tally.days()
    lines: dict[tuple[object, ...], _Line] = {}
    spent = Fraction(0)
    for part in _parts(days, included):
        rule = part.use.plan.rule
        line = lines.setdefault((part.key, part.price, part.use.percent_off, rule.block, _rounding(rule)), _Line(part))
        dollars = part.dollars
        if rule.cap and spent + dollars > rule.cap:
            dollars, line.cap = max(Fraction(rule.cap) - spent, Fraction(0)), rule.cap
        spent += dollars
        line.dollars += dollars
        line.amount += part.amount
        line.calls += part.calls
    for line in lines.values():
        if cents := to_cents(line.dollars * Fraction(100 - line.first.use.percent_off), over=100):
            yield _charge(tally, line, cents, _measured(tally, days, included) + _arithmetic(line), period)


def _parts(days: Sequence[DayOfUse], included: Fraction) -> Iterator[_Part]:
    """Draw on the allowance in order of day, and yield what is left to pay for."""
    charged: list[tuple[DayOfUse, Fraction, Fraction]] = []
    free = included
    paid_ahead = Fraction(0)  # What is left of the last block that was begun.
    for use in days:
        amount, block = use.amount, use.plan.rule.block
        drawn = min(free, amount)
        free -= drawn
        over = amount - drawn
        if block:
            bought = math.ceil(max(over - paid_ahead, Fraction(0)) / Fraction(block)) * Fraction(block)
            paid_ahead += bought - over
            over = bought
        if over:
            charged.append((use, drawn, over))

    total = sum((over for _, _, over in charged), Fraction(0))
    before = Fraction(0)
    for use, drawn, over in charged:
        if use.plan.calls and use.plan.calls.prices_each_call:
            yield _call_by_call(use, use.plan.calls, free_seconds=math.ceil(drawn * 60))
        else:
            for key, amount in _by_tier(use.plan.rule, before, before + over, total):
                price = _price(use, key)
                yield _Part(use, key, price, amount, Fraction(price) * _priced_units(use.plan.rule, amount))
        before += over


def _priced_units(rule: UsagePlan, amount: Fraction) -> Fraction:
    """Return how many times the price is due for an amount."""
    return amount / Fraction(rule.block or 1)


def _by_tier(rule: UsagePlan, start: Fraction, end: Fraction, total: Fraction) -> Iterator[tuple[Key, Fraction]]:
    """Divide among the tiers the stretch from `start` to `end` of the `total` that a period is charged for."""
    ladder = [(Fraction(0), rule.element), *sorted((Fraction(floor), tier) for tier, floor in rule.tiers.items())]
    if rule.tier_prices_all:
        reached = [tier for floor, tier in ladder if total > floor]
        yield Key.parse(reached[-1]), end - start
        return
    ceilings = [floor for floor, _ in ladder[1:]] + [end]
    for (floor, tier), ceiling in zip(ladder, ceilings, strict=True):
        amount = min(end, ceiling) - max(start, floor)
        if amount > 0:
            yield Key.parse(tier), amount


def _price(use: DayOfUse, key: Key) -> Decimal:
    tariff = use.plan.tariff
    rate = tariff.rate(key, use.term_months, use.day)
    if not rate or rate.per_use is None:
        raise NotPriced(tariff, key, use.term_months, use.day, "price per use")
    return rate.per_use


def _call_by_call(use: DayOfUse, rule: TimedCalls, free_seconds: int) -> _Part:
    """Price each of a day's calls by itself."""
    key = Key.parse(rule.element)
    plan_price = None if isinstance(rule, RateDeck) else _price(use, key)
    step = None if rule.call_places is None else Decimal(1).scaleb(-rule.call_places)
    rounding = _ROUNDINGS[rule.call_rounding]
    sixtieths = Decimal(0)  # Of a dollar, in which the cost of any number of seconds is an exact decimal.
    all_seconds = all_calls = 0
    for price, seconds, calls in _calls_to_pay(use, free_seconds):
        cost = price * seconds
        if step is not None:
            cost = (cost / 60).quantize(step, rounding) * 60
        sixtieths += cost * calls
        all_seconds += seconds * calls
        all_calls += calls
    return _Part(use, key, plan_price, Fraction(all_seconds, 60), Fraction(sixtieths) / 60, all_calls)


def _calls_to_pay(use: DayOfUse, free_seconds: int) -> Iterator[tuple[Decimal, int, int]]:
    """Yield a price a minute, a length and a number of calls, for all that the free seconds do not cover.

    The dearest and longest calls are covered first, so the order of a day's records does not matter.
    """
    groups = [(price, seconds, calls) for (price, seconds), calls in use.calls.items() if price is not None]
    if free_seconds:
        groups.sort(reverse=True)
    for price, seconds, calls in groups:
        if free_seconds:
            drawn = min(free_seconds, seconds * calls)
            free_seconds -= drawn
            covered, part_covered = divmod(drawn, seconds)
            calls -= covered
            if part_covered:
                yield price, seconds - part_covered, 1
                calls -= 1
        if calls:
            yield price, seconds, calls


def _charge(tally: Tally, line: _Line, cents: int, arithmetic: str, period: Period) -> Charge:
    use, key, tariff = line.first.use, line.first.key, tally.tariff
    rule = use.plan.rule
    if tally.key.service_id is None:
        subject = pool_subject(tariff.code, key, period.start)
        description = f"{tariff.label(key)}, shared by your {tariff.name} services"
    else:
        subject = Subject(tally.key.service_id, period.start, "usage", key.element, key.variant)
        description = tariff.label(key)
    rate = None if line.first.price is None else tariff.rate(key, use.term_months, use.day)
    return Charge(
        subject,
        description=description,
        cents=cents,
        arithmetic=arithmetic,
        paragraph=(rate.paragraph if rate else "") or rule.paragraph,
        revision=rate.revision if rate else rule.revision,
        units=_priced_units(rule, line.amount),
    )


def to_show(number: Fraction) -> Decimal:
    """Return a quantity as a decimal: exactly if nine places will do, and otherwise to four."""
    places = 9 if (number * 10**9).denominator == 1 else 4
    return shortest(Decimal(round(number * 10**places)).scaleb(-places))


def _in_units(rule: UsagePlan, number: Fraction) -> str:
    shown = to_show(number)
    return rule.amount(shown) if shown == number else f"about {rule.amount(shown)}"


def _measured(tally: Tally, days: Sequence[DayOfUse], included: Fraction) -> str:
    """Write out how the quantity was reached, such as `351 GB used, less 300 GB included: `."""
    rule = days[-1].plan.rule
    if not (included or rule.block or tally.samples):
        return ""
    text = _in_units(rule, sum((use.amount for use in days), Fraction(0)))
    if isinstance(rule, Percentile):
        which = "the peak" if rule.percentile == 100 else f"percentile {shortest(rule.percentile)}"
        text += f" at {which} of {counted(tally.samples, 'sample')}"
    else:
        text += " used"
    if included:
        text += f", less {_in_units(rule, included)} included"
    return f"{text}: "


def _rounding(rule: UsagePlan) -> str:
    return rule.call_rounding_in_words if isinstance(rule, TimedCalls) else ""


def _arithmetic(line: _Line) -> str:
    """Write out a line's working, such as `2 blocks of 50 GB × $10.00, less 10%`."""
    use, price = line.first.use, line.first.price
    rule = use.plan.rule
    text = _in_units(rule, line.amount)
    if rule.block and rule.block != 1:
        text = f"{counted(int(_priced_units(rule, line.amount)), 'block')} of {rule.amount(rule.block)}"
    if line.calls:
        text = f"{counted(line.calls, 'call')}, {text}"
    text += " at each destination's rate" if price is None else f" × {show(price)}"
    if rounding := _rounding(rule):
        text += f", each call rounded {rounding}"
    if line.cap:
        text += f", limited by the period's cap of {show(line.cap)}"
    if use.percent_off:
        text += f", less {use.percent_off}%"
    return text
