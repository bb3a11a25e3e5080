"""How days, billing periods and months are counted. docs/counting.md explains the rules."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache

DAY = timedelta(days=1)
DAYS_IN_MONTH = 30

# Dates that people give lie from BEGINNING to LATEST. FOREVER is past the end of any term.
BEGINNING = date(1900, 1, 1)
LATEST = date(2099, 12, 31)
FOREVER = date(2200, 1, 1)


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """The days from `start` up to, and not including, `end`."""

    start: date
    end: date

    def __post_init__(self) -> None:
        if self.start >= self.end:
            raise ValueError(f"A period from {self.start} must end later than that, not on {self.end}.")

    def __contains__(self, day: date) -> bool:
        return self.start <= day < self.end

    @property
    def last_day(self) -> date:
        return self.end - DAY

    def overlap(self, other: "Period") -> "Period | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Period(start, end) if start < end else None

    def split(self, days: "list[date] | tuple[date, ...]") -> "list[Period]":
        """The pieces that result from starting a new one on each of `days`."""
        cuts = sorted({day for day in days if self.start < day < self.end})
        if not cuts:
            return [self]
        return [Period(start, end) for start, end in zip([self.start, *cuts], [*cuts, self.end], strict=True)]

    def billed_days(self, stretch: "Period") -> int:
        """How many of this billing period's 30 days fall to a stretch within it."""
        return self._position(stretch.end) - self._position(stretch.start)

    def _position(self, day: date) -> int:
        return DAYS_IN_MONTH if day >= self.end else min((day - self.start).days, DAYS_IN_MONTH)


def add_months(day: date, months: int) -> date:
    """The same date `months` later or, where that month lacks it, the first of the month after."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if day.day <= 28:
        return date(year, month + 1, day.day)
    length = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, day.day) if day.day <= length else date(year, month + 1, length) + DAY


@lru_cache(maxsize=16384)
def last_day_of_term(start: date, months: int) -> date:
    return add_months(start, months) - DAY


def months_between(first: date, second: date) -> Fraction:
    months = 12 * (second.year - first.year) + second.month - first.month
    return months + Fraction(second.day - first.day, DAYS_IN_MONTH)


@lru_cache(maxsize=4096)
def billing_period(day: date, cycle_day: int) -> Period:
    start = day.replace(day=cycle_day)
    if start > day:
        start = add_months(start, -1)
    return Period(start, add_months(start, 1))


def billing_periods(first: date, last: date, cycle_day: int) -> Iterator[Period]:
    """The billing periods from the one that holds `first` to the one that holds `last`."""
    period = billing_period(first, cycle_day)
    while period.start <= last:
        yield period
        period = billing_period(period.end, cycle_day)
