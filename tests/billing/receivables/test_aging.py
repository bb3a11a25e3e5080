"""The rules of docs/billing.md: money goes to the oldest debt, and what is overdue ages in steps of 30 days."""

import pytest

from billing.receivables.aging import Debt, aged, next_change, reminder_stage, unpaid
from tests.pure import day

JANUARY = Debt(day("2026-01-31"), "January's invoice", 100_00)
FEBRUARY = Debt(day("2026-02-28"), "February's invoice", 40_00)
MARCH = Debt(day("2026-03-31"), "March's invoice", 25_00)


@pytest.mark.parametrize(
    ("balance", "left"),
    [
        pytest.param(165_00, [(JANUARY, 100_00), (FEBRUARY, 40_00), (MARCH, 25_00)], id="nothing paid"),
        pytest.param(65_01, [(JANUARY, 1), (FEBRUARY, 40_00), (MARCH, 25_00)], id="a cent short of January"),
        pytest.param(65_00, [(FEBRUARY, 40_00), (MARCH, 25_00)], id="January paid"),
        pytest.param(35_00, [(FEBRUARY, 10_00), (MARCH, 25_00)], id="January and $30 of February paid"),
        pytest.param(0, [], id="all paid"),
        pytest.param(-5_00, [], id="overpaid"),
    ],
)
def test_money_goes_to_the_oldest_debt_first(balance, left):
    assert unpaid([FEBRUARY, MARCH, JANUARY], balance) == [Debt(debt.due_on, debt.name, cents) for debt, cents in left]


@pytest.mark.parametrize(
    ("today", "columns"),
    [
        pytest.param("2026-01-31", [0, 0, 0, 0], id="on the due date"),
        pytest.param("2026-02-01", [100_00, 0, 0, 0], id="1 day late"),
        pytest.param("2026-03-02", [100_00, 0, 0, 0], id="30 days late"),
        pytest.param("2026-03-03", [0, 100_00, 0, 0], id="31 days late"),
        pytest.param("2026-04-01", [0, 100_00, 0, 0], id="60 days late"),
        pytest.param("2026-04-02", [0, 0, 100_00, 0], id="61 days late"),
        pytest.param("2026-05-01", [0, 0, 100_00, 0], id="90 days late"),
        pytest.param("2026-05-02", [0, 0, 0, 100_00], id="91 days late"),
    ],
)
def test_a_debt_ages_in_steps_of_30_days_from_the_day_after_it_is_due(today, columns):
    assert aged([JANUARY], day(today)) == columns


def test_debts_of_one_age_are_added_up():
    """On March 2, January's is 30 days late, February's is 2 days late, and March's is not due."""
    assert aged([JANUARY, FEBRUARY, MARCH], day("2026-03-02")) == [140_00, 0, 0, 0]


@pytest.mark.parametrize(
    ("today", "stage"),
    [
        ("2026-02-04", 0),
        ("2026-02-05", 5),
        ("2026-03-02", 5),
        ("2026-03-03", 31),
        ("2026-04-01", 31),
        ("2026-04-02", 61),
        ("2027-01-31", 61),
    ],
)
def test_reminders_go_at_5_31_and_61_days_late(today, stage):
    assert reminder_stage(JANUARY, day(today)) == stage


@pytest.mark.parametrize(
    ("today", "change"),
    [
        pytest.param("2026-01-31", "2026-02-01", id="it becomes overdue"),
        pytest.param("2026-02-01", "2026-02-05", id="the first reminder"),
        pytest.param("2026-02-05", "2026-03-03", id="31 days late"),
        pytest.param("2026-03-03", "2026-04-02", id="61 days late"),
        pytest.param("2026-04-02", "2026-05-02", id="91 days late"),
        pytest.param("2026-05-02", None, id="it ages no further"),
    ],
)
def test_the_next_change_is_the_next_step_or_reminder(today, change):
    assert next_change([JANUARY], day(today)) == day(change)


def test_the_next_change_is_the_earliest_of_any_debt():
    """February's becomes overdue on March 1, two days before January's is 31 days late."""
    assert next_change([JANUARY, FEBRUARY], day("2026-02-05")) == day("2026-03-01")
    assert next_change([FEBRUARY, JANUARY], day("2026-02-05")) == day("2026-03-01")
