from datetime import date
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.periods import DAY, Period, add_months, billing_period, billing_periods, last_day_of_term, months_between

days = st.dates(date(1990, 1, 1), date(2060, 1, 1))
cycle_days = st.integers(1, 28)
MARCH = date(2026, 3, 1), date(2026, 4, 1)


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


def test_a_period_holds_its_start_and_not_its_end():
    march = Period(*MARCH)
    edges = date(2026, 2, 28), date(2026, 3, 1), date(2026, 3, 31), date(2026, 4, 1)
    assert [day in march for day in edges] == [False, True, True, False]
    assert march.last_day == date(2026, 3, 31)


def test_periods_overlap_in_the_days_that_both_hold():
    march = Period(*MARCH)
    assert march.overlap(Period(date(2026, 3, 31), date(2026, 5, 1))) == Period(date(2026, 3, 31), date(2026, 4, 1))
    assert march.overlap(Period(date(2026, 2, 1), date(2026, 3, 2))) == Period(date(2026, 3, 1), date(2026, 3, 2))
    assert march.overlap(Period(date(2026, 4, 1), date(2026, 5, 1))) is None


def test_a_period_is_split_once_on_each_day_inside_it():
    march, tenth, last = Period(*MARCH), date(2026, 3, 10), date(2026, 3, 31)
    assert march.split([march.start, march.end]) == [march]
    assert march.split([last, tenth, tenth]) == [
        Period(march.start, tenth),
        Period(tenth, last),
        Period(last, march.end),
    ]


@pytest.mark.parametrize(
    ("start", "months", "later"),
    [
        (date(2025, 12, 15), 1, date(2026, 1, 15)),
        (date(2026, 1, 15), -1, date(2025, 12, 15)),
        (date(2026, 1, 28), 1, date(2026, 2, 28)),
        (date(2026, 1, 29), 1, date(2026, 3, 1)),
        (date(2024, 1, 29), 1, date(2024, 2, 29)),
        (date(2026, 1, 30), 2, date(2026, 3, 30)),
        (date(2026, 1, 31), 2, date(2026, 3, 31)),
        (date(2026, 1, 31), 3, date(2026, 5, 1)),
    ],
)
def test_months_later_is_the_same_date_or_else_the_first_of_the_next_month(start, months, later):
    assert add_months(start, months) == later


@pytest.mark.parametrize(
    ("first", "second", "months"),
    [
        pytest.param(date(2018, 7, 16), date(2020, 1, 1), "17.5", id="24 - 6 - 15/30"),
        pytest.param(date(2026, 2, 1), date(2026, 3, 1), "1", id="February is a whole month"),
        pytest.param(date(2026, 3, 10), date(2026, 3, 11), "1/30", id="one day"),
        pytest.param(date(2026, 3, 31), date(2026, 4, 1), "0", id="1 - 30/30"),
    ],
)
def test_an_odd_day_is_a_thirtieth_of_a_month(first, second, months):
    assert months_between(first, second) == Fraction(months)


@pytest.mark.parametrize(
    ("day", "start", "end"),
    [
        (date(2026, 1, 14), date(2025, 12, 15), date(2026, 1, 15)),
        (date(2026, 1, 15), date(2026, 1, 15), date(2026, 2, 15)),
    ],
)
def test_a_billing_period_begins_on_the_cycle_day(day, start, end):
    assert billing_period(day, 15) == Period(start, end)


@pytest.mark.parametrize(("last", "months"), [(date(2026, 3, 14), [1, 2]), (date(2026, 3, 15), [1, 2, 3])])
def test_billing_periods_run_to_the_one_that_holds_the_last_day(last, months):
    assert [period.start.month for period in billing_periods(date(2026, 2, 14), last, 15)] == months
