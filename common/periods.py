"""How days, billing periods and months are counted. docs/counting.md explains the rules."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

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
        """Return the days that are in both periods, or None if there are none."""
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Period(start, end) if start < end else None

    def split(self, days: "list[date] | tuple[date, ...]") -> "list[Period]":
        """Cut the period into pieces, starting a new one on each of `days` that falls inside it."""
        cuts = sorted({day for day in days if self.start < day < self.end})
        if not cuts:
            return [self]
        return [Period(start, end) for start, end in pairwise([self.start, *cuts, self.end])]

    def billed_days(self, stretch: "Period") -> int:
        """Return how many of this billing period's 30 days fall to a stretch within it."""
        return self._position(stretch.end) - self._position(stretch.start)

    def _position(self, day: date) -> int:
        """Return how many billed days of this period come before `day`. Its end is always position 30."""
        return DAYS_IN_MONTH if day >= self.end else min((day - self.start).days, DAYS_IN_MONTH)


def add_months(day: date, months: int) -> date:
    """Return the same date `months` later or, where that month lacks it, the first of the month after."""
    year, months_into_year = divmod(day.year * 12 + day.month - 1 + months, 12)
    month = months_into_year + 1
    if day.day <= 28:  # Every month has this date, so its length need not be looked up.
        return date(year, month, day.day)
    days_in_month = calendar.monthrange(year, month)[1]
    if day.day <= days_in_month:
        return date(year, month, day.day)
    return date(year, month, days_in_month) + DAY


@lru_cache(maxsize=16384)
def last_day_of_term(start: date, months: int) -> date:
    return add_months(start, months) - DAY


def months_between(first: date, second: date) -> Fraction:
    """Return the months from `first` to `second`, counting each odd day as a thirtieth of a month."""
    months = 12 * (second.year - first.year) + second.month - first.month
    return months + Fraction(second.day - first.day, DAYS_IN_MONTH)


@lru_cache(maxsize=4096)
def billing_period(day: date, cycle_day: int) -> Period:
    """Return the billing period that holds `day`, for an account whose periods begin on `cycle_day`."""
    start = day.replace(day=cycle_day)
    if start > day:
        start = add_months(start, -1)
    return Period(start, add_months(start, 1))


def billing_periods(first: date, last: date, cycle_day: int) -> Iterator[Period]:
    """Yield the billing periods from the one that holds `first` to the one that holds `last`."""
    period = billing_period(first, cycle_day)
    while period.start <= last:
        yield period
        period = billing_period(period.end, cycle_day)
