"""How much of a month a stretch of a billing period counts for."""

from fractions import Fraction
from typing import NamedTuple

from common.periods import Period
from tariffs.catalog import Tariff
from tariffs.provisions.billing import Proration


class DayCount(NamedTuple):
    """One billing period's way of counting days: as the calendar has them, or as a month of 30."""

    period: Period
    by_calendar: bool

    @property
    def whole(self) -> int:
        """The days that the whole period counts for."""
        return self.days(self.period)

    def days(self, stretch: Period) -> int:
        """Return the days that a stretch within the period counts for."""
        return (stretch.end - stretch.start).days if self.by_calendar else self.period.billed_days(stretch)

    def share(self, stretch: Period) -> Fraction:
        """Return the part of a month that a stretch within the period counts for."""
        return Fraction(self.days(stretch), self.whole)


def day_count(tariff: Tariff, period: Period) -> DayCount:
    """Return how a period's days are counted. The rule of its first day holds for all of it."""
    rule = tariff.rule(Proration, max(period.start, tariff.first_day))
    return DayCount(period, by_calendar=rule is not None and rule.by == "calendar-days")
