from datetime import date
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.periods import DAY, Period, billing_period, billing_periods, last_day_of_term

days = st.dates(date(1990, 1, 1), date(2060, 1, 1))
cycle_days = st.integers(1, 28)


@given(days, cycle_days, st.lists(st.integers(-3, 35)))
def test_a_period_is_thirty_days_however_it_is_split(day, cycle_day, offsets):
    period = billing_period(day, cycle_day)
    pieces = period.split([period.start + offset * DAY for offset in offsets])
    assert sum(period.billed_days(piece) for piece in pieces) == 30
    assert all(period.overlap(piece) == piece for piece in pieces)
    assert all(first.overlap(second) is None and first.end == second.start for first, second in pairwise(pieces))


@given(days, st.integers(0, 800), cycle_days)
def test_periods_tile_the_calendar(first, length, cycle_day):
    periods = list(billing_periods(first, first + length * DAY, cycle_day))
    assert first in periods[0]
    assert first + length * DAY in periods[-1]
    assert all(one.end == other.start and other.start.day == cycle_day for one, other in pairwise(periods))


@pytest.mark.parametrize(
    ("start", "billed"), [(date(2026, 3, 16), 15), (date(2026, 2, 15), 16), (date(2026, 3, 31), 0)]
)
def test_days_to_the_end_of_a_month(start, billed):
    period = billing_period(start, 1)
    assert period.billed_days(Period(start, period.end)) == billed


@pytest.mark.parametrize(
    ("start", "months", "last"),
    [
        (date(2025, 4, 1), 12, date(2026, 3, 31)),
        (date(2024, 2, 29), 12, date(2025, 2, 28)),
        (date(2024, 2, 29), 48, date(2028, 2, 28)),
        (date(2025, 8, 31), 6, date(2026, 2, 28)),
    ],
)
def test_last_day_of_a_term(start, months, last):
    assert last_day_of_term(start, months) == last


def test_a_period_cannot_be_empty():
    with pytest.raises(ValueError, match="must end later"):
        Period(date(2026, 1, 1), date(2026, 1, 1))
