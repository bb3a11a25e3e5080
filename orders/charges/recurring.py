"""Monthly charges for a billing period: one for each item and price, rounded once."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import show, to_cents
from common.periods import DAY, DAYS_IN_MONTH, FOREVER, Period, billing_periods
from orders.charges.charge import Charge, Subject
from orders.pricing import PricedItem, price_basis, priced_state
from orders.timeline import State, Timeline
from tariffs.keys import Key
from tariffs.provisions.termination import MinimumMonth


class Run(NamedTuple):
    quantity: int
    billed_days: int
    days: Period | None
    """None for the rest of a minimum month."""


class Shortfall(NamedTuple):
    """Units that were removed before they had had a month."""

    last_day: date
    state: State
    key: Key
    quantity: int
    days: int


def recurring(account_id: int, timeline: Timeline, period: Period, within: Period | None = None) -> Iterator[Charge]:
    if not within and (state := _steady_state(timeline, period)) and state.account_id == account_id:
        question = "whole month", price_basis(timeline.tariff, state, period.start)
        alike = timeline.tariff.remember(question, lambda: list(_charges(account_id, timeline, period, period)))
        for charge in alike:
            yield Charge(Subject(timeline.id, period.start, *charge.subject[2:]), *charge[1:])
    elif billable := period.overlap(within or Period(timeline.bill_from, FOREVER)):
        yield from _charges(account_id, timeline, period, billable)


def _steady_state(timeline: Timeline, period: Period) -> State | None:
    """The service's state, if the period is billed whole and nothing changes in it."""
    state, era = timeline.on(period.start), timeline.tariff.era
    # A state that ends with the period may owe the rest of a minimum month.
    lasts = state and timeline.bill_from <= period.start and period.end < state.days.end
    return state if lasts and era(period.start) == era(period.last_day) else None


def _charges(account_id: int, timeline: Timeline, period: Period, billable: Period) -> Iterator[Charge]:
    lines: dict[tuple[Key, Decimal], tuple[PricedItem, list[Run]]] = {}
    for item, run in _runs(account_id, timeline, period, billable):
        runs = lines.setdefault((item.key, item.required_price.amount), (item, []))[1]
        if (
            runs
            and (last := runs[-1]).quantity == run.quantity
            and last.days
            and run.days
            and last.days.end == run.days.start
        ):
            run = Run(run.quantity, runs.pop().billed_days + run.billed_days, Period(last.days.start, run.days.end))
        runs.append(run)
    for (key, amount), (item, runs) in lines.items():
        unit_days = sum(run.quantity * run.billed_days for run in runs)
        if cents := to_cents(amount, unit_days, DAYS_IN_MONTH):
            working = " + ".join(arithmetic(amount, run, period) for run in runs)
            subject, price = Subject(timeline.id, period.start, "recurring", *key), item.required_price
            months, odd_days = divmod(unit_days if cents > 0 else 0, DAYS_IN_MONTH)
            units = Fraction(unit_days, DAYS_IN_MONTH) if odd_days else months
            yield Charge(subject, item.label, cents, working, price.paragraph, price.revision, units)


def _runs(account_id: int, timeline: Timeline, period: Period, billable: Period) -> Iterator[tuple[PricedItem, Run]]:
    for state in timeline.states:
        if state.account_id == account_id and (held := state.days.overlap(billable)):
            for days in held.split(timeline.tariff.change_days):
                billed_days = period.billed_days(days)
                for item in priced_state(timeline.tariff, state, days.start):
                    yield item, Run(item.quantity, billed_days, days)
    for short in shortfalls(timeline, period.start.day):
        if short.last_day in billable and short.state.account_id == account_id:
            yield from ((item, Run(short.quantity, short.days, None)) for item in items_short(timeline, short))


def arithmetic(amount: Decimal, run: Run, period: Period | None) -> str:
    whole = f"{run.quantity} × {show(amount)}"
    if not run.days:
        return f"{whole} × {run.billed_days}/{DAYS_IN_MONTH} (the rest of the minimum month)"
    if run.days == period:
        return whole
    first, last = run.days.start, run.days.last_day
    return f"{whole} × {run.billed_days}/{DAYS_IN_MONTH} ({first.day} {first:%b} to {last.day} {last:%b})"


def items_short(timeline: Timeline, short: Shortfall) -> list[PricedItem]:
    """The item at the price of its last day, with its discounts."""
    return [
        item for item in priced_state(timeline.tariff, short.state, short.last_day) if short.key in (item.key, item.off)
    ]


def shortfalls(timeline: Timeline, cycle_day: int) -> Iterator[Shortfall]:
    """The newest units go first. Units that replace others in a change of plan take over no clock."""
    if not timeline.disconnected_on and all(fact.day == timeline.in_service for fact in timeline.items):
        return
    ordered = {(fact.day, fact.key) for fact in timeline.items if not fact.plan_change}
    arrivals: dict[Key, list[date | None]] = {}
    for state, following in zip(timeline.states, [*timeline.states[1:], None], strict=True):
        start, end = state.days.start, state.days.end
        for key, quantity in state.holding.items():
            held = arrivals.setdefault(key, [])
            held += [start if (start, key) in ordered else None] * (quantity - len(held))
            keeps = following.holding.get(key, 0) if following else 0
            leaving, arrivals[key] = held[keeps:], held[:keeps]
            removed = (end, key) in ordered if following else end == timeline.disconnected_on
            if removed and timeline.tariff.rule(MinimumMonth, end):
                for arrived in sorted(set(filter(None, leaving))):
                    if (had := _days_had(Period(arrived, end), cycle_day)) < DAYS_IN_MONTH:
                        yield Shortfall(end - DAY, state, key, leaving.count(arrived), DAYS_IN_MONTH - had)


def _days_had(held: Period, cycle_day: int) -> int:
    if (held.end - held.start).days > 2 * DAYS_IN_MONTH:
        return DAYS_IN_MONTH
    periods = billing_periods(held.start, held.last_day, cycle_day)
    return sum(period.billed_days(part) for period in periods if (part := period.overlap(held)))
