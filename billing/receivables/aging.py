"""Which debts are still open. Money is applied oldest first, so the balance is made up of the newest."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from common.periods import DAY

BUCKETS = (1, 31, 61, 91)
BUCKET_TITLES = ("1 to 30 days", "31 to 60 days", "61 to 90 days", "Over 90 days")
REMINDER_DAYS = (5, 31, 61)


class Debt(NamedTuple):
    due_on: date
    name: str
    cents: int


def unpaid(debts: Iterable[Debt], balance_cents: int) -> list[Debt]:
    """What is left of each, oldest first."""
    left = []
    for debt in sorted(debts, reverse=True):
        if balance_cents <= 0:
            break
        left.append(debt._replace(cents=min(debt.cents, balance_cents)))
        balance_cents -= debt.cents
    return left[::-1]


def aged(debts: Sequence[Debt], day: date) -> list[int]:
    totals = [0] * len(BUCKETS)
    for debt in debts:
        if passed := sum((day - debt.due_on).days >= first for first in BUCKETS):
            totals[passed - 1] += debt.cents
    return totals


def next_change(debts: Sequence[Debt], day: date) -> date | None:
    turns = (debt.due_on + days * DAY for debt in debts for days in (*BUCKETS, *REMINDER_DAYS))
    return min((turn for turn in turns if turn > day), default=None)


def reminder_stage(debt: Debt, day: date) -> int:
    return max((days for days in REMINDER_DAYS if (day - debt.due_on).days >= days), default=0)
