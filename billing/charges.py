"""What an account owes for a billing period, worked out from its services' timelines."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.money import show, to_cents
from common.periods import DAYS_IN_MONTH, Period
from orders.pricing import UnitPrice, unit_price
from orders.timeline import Timeline
from tariffs.keys import Key


class Subject(NamedTuple):
    """What a charge is for. Billing compares what is due with what was billed for each subject."""

    service_id: int
    period_start: date
    kind: str
    element: str
    variant: str


class Charge(NamedTuple):
    subject: Subject
    description: str
    cents: int
    arithmetic: str
    paragraph: str
    revision: int | None


def due(account_id: int, timelines: Iterable[Timeline], periods: Iterable[Period]) -> list[Charge]:
    services = list(timelines)
    return [charge for period in periods for each in services for charge in recurring(account_id, each, period)]


class _Run(NamedTuple):
    quantity: int
    days: Period


def recurring(account_id: int, timeline: Timeline, period: Period) -> Iterator[Charge]:
    """One charge for each item and price, rounded once."""
    tariff = timeline.tariff
    if timeline.bill_from >= period.end:
        return
    billable = Period(max(period.start, timeline.bill_from), period.end)
    lines: dict[tuple[Key, Decimal], tuple[UnitPrice, list[_Run]]] = {}
    for state in timeline.states:
        if state.account_id == account_id and (held := state.days.overlap(billable)):
            for days in held.split(tariff.change_days):
                for key, quantity in state.holding.items():
                    price = unit_price(tariff, state, key, days.start)
                    _extend(lines.setdefault((key, price.amount), (price, []))[1], _Run(quantity, days))
    for (key, amount), (price, runs) in lines.items():
        unit_days = sum(run.quantity * period.billed_days(run.days) for run in runs)
        if cents := to_cents(amount, unit_days, DAYS_IN_MONTH):
            arithmetic = " + ".join(_arithmetic(amount, run, period) for run in runs)
            subject = Subject(timeline.id, period.start, "recurring", *key)
            yield Charge(subject, tariff.label(key), cents, arithmetic, price.paragraph, price.revision)


def _extend(runs: list[_Run], run: _Run) -> None:
    if runs and runs[-1].quantity == run.quantity and runs[-1].days.end == run.days.start:
        run = _Run(run.quantity, Period(runs.pop().days.start, run.days.end))
    runs.append(run)


def _arithmetic(amount: Decimal, run: _Run, period: Period) -> str:
    whole = f"{run.quantity} × {show(amount)}"
    if run.days == period:
        return whole
    first, last = run.days.start, run.days.last_day
    return f"{whole} × {period.billed_days(run.days)}/{DAYS_IN_MONTH} ({first.day} {first:%b} to {last.day} {last:%b})"
