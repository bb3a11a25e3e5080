"""What a revision does to one account: the billing arithmetic, run on the tariff with and without it."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import NamedTuple

from billing.rating import usage
from billing.rating.charges_due import BillingInputs, due
from common.errors import Refused
from common.periods import FOREVER, Period, add_months, billing_periods
from orders.pricing import find_price, lock_on, monthly_cents
from orders.timeline import Timeline
from tariffs.keys import MONTH_TO_MONTH, Key

MONTHS_AHEAD = 12
RECENT_MONTHS = 3


class PriceMove(NamedTuple):
    service: str
    item: str
    since: str
    old: str
    new: str
    unit: str = "a month each"


@dataclass(frozen=True)
class Effect:
    monthly_before_cents: int
    monthly_after_cents: int
    by_period: dict[date, int]
    """The change in each billing period that has one, by its first day."""
    shielded_until: date | None
    moves: list[PriceMove]
    obstacle: str


@cache
def coming_months(today: date) -> tuple[date, ...]:
    return tuple(add_months(today.replace(day=1), ahead) for ahead in range(1, MONTHS_AHEAD + 1))


def effect(before: BillingInputs, after: BillingInputs, cycle_day: int, effective_on: date, today: date) -> Effect:
    """The same account under the tariff before the revision, and after it."""
    account_id, services = before.account_id, list(zip(before.timelines, after.timelines, strict=True))
    day = max(effective_on, today)
    horizon = max(add_months(coming_months(today)[-1], 1), add_months(day, 1))
    first = max(effective_on, min((first for _, first in before.first_days()), default=day))
    by_period: Counter[date] = Counter()
    obstacle, last = "", None
    try:
        eventful = sorted(before.eventful_days() | after.eventful_days())
    except Refused:  # A one-time charge has no price, which working out each period reports.
        eventful = None
    for period in billing_periods(first, horizon, cycle_day):
        if last and eventful is not None and bisect_left(eventful, last.start) == bisect_right(eventful, period.end):
            by_period[period.start] = by_period[last.start]
            continue
        last = period
        try:
            by_period[period.start] = _cents(after, period)
        except Refused as error:
            obstacle = obstacle or str(error)
            continue
        # If it could not be billed before, all of the new amount is a change.
        with suppress(Refused):
            by_period[period.start] -= _cents(before, period)
    held = [pair for pair in services if (state := pair[0].on(day)) and state.account_id == account_id]
    window = Period(effective_on, horizon)
    return Effect(
        monthly_before_cents=sum(monthly_cents(old, day) or 0 for old, _ in held),
        monthly_after_cents=sum(monthly_cents(new, day) or 0 for _, new in held),
        by_period={start: cents for start, cents in sorted(by_period.items()) if cents},
        shielded_until=max((until for pair in held if (until := _shielded_until(*pair, day))), default=None),
        moves=[move for pair in services for move in _moves(account_id, *pair, window)]
        + list(_usage_moves(before, after, cycle_day, effective_on, today)),
        obstacle=obstacle,
    )


def _cents(books: BillingInputs, period: Period) -> int:
    return sum(charge.cents for charge in due(books, [period], FOREVER).charges)


def _shielded_until(old: Timeline, new: Timeline, day: date) -> date | None:
    """The term's last day, if a lock keeps a changed list price from reaching the customer."""
    state = new.on(day)
    if not state or not state.term:
        return None
    for key in state.holding:
        paid = {getattr(find_price(each.tariff, state, key, day), "amount", None) for each in (old, new)}
        if lock_on(new.tariff, state, key, day) and len(paid) == 1:
            for months in (state.term.months, MONTH_TO_MONTH):
                if len({getattr(each.tariff.rate(key, months, day), "monthly", None) for each in (old, new)}) > 1:
                    return state.term.expires_on
    return None


def _moves(account_id: int, old: Timeline, new: Timeline, window: Period) -> Iterator[PriceMove]:
    """For each item, the first day on which the customer pays another price."""
    told: set[Key] = set()
    for state in new.states:
        days = state.days.overlap(window) if state.account_id == account_id else None
        for piece in days.split([*new.tariff.change_days, new.bill_from]) if days else ():
            for key in sorted(state.holding.keys() - told) if piece.start >= new.bill_from else ():
                before, after = (find_price(each.tariff, state, key, piece.start) for each in (old, new))
                if after and (not before or before.amount != after.amount):
                    told.add(key)
                    was = str(before.amount) if before else ""
                    yield PriceMove(new.code, new.tariff.label(key), piece.start.isoformat(), was, str(after.amount))


def _usage_moves(
    before: BillingInputs, after: BillingInputs, cycle_day: int, effective_on: date, today: date
) -> Iterator[PriceMove]:
    """Future calls are not known, so a customer hears of the prices that their recent ones paid."""
    if not before.usage:
        return
    used: set[tuple[int | None, Key]] = set()
    for period in billing_periods(add_months(today, -RECENT_MONTHS), today, cycle_day):
        with suppress(Refused):
            charges, _ = usage.rate(before.account_id, before.timelines, before.usage, period)
            used |= {(each.subject.service_id, Key(each.subject.element, each.subject.variant)) for each in charges}
    for old, new in zip(before.timelines, after.timelines, strict=True):
        state = old.on(max(effective_on, today))
        for key in sorted(key for service, key in used if service == old.id):
            if state and state.account_id == before.account_id:
                was, now = (
                    getattr(each.tariff.rate(key, state.term_months, effective_on), "per_use", None)
                    for each in (old, new)
                )
                if now is not None and was != now:
                    yield PriceMove(
                        new.code, new.tariff.label(key), effective_on.isoformat(), str(was or ""), str(now), "each"
                    )
