"""The surcharges of docs/billing.md. None is bundled, so the rates here are made up."""

from fractions import Fraction

import pytest

from billing.rating.surcharges import ExemptionFact, surcharges
from tests.billing.rating.records import MARCH, charge, subject, tax
from tests.pure import period


def levied(rates, *charges, exemptions=()):
    """Service 1 is in Oklahoma, and service 2 in Texas."""
    return list(surcharges(rates, exemptions, charges, {1: "OK", 2: "TX"}, MARCH, "in-arrears"))


def cents(rates, *charges, **options):
    return [line.cents for line in levied(rates, *charges, **options)]


def test_a_percentage_is_rounded_once_on_a_services_total():
    """5% of $8.50 is $0.425. Two of them rounded apart would be $0.86."""
    [line] = levied([tax("5")], charge(8_50), charge(8_50, subject("call-pickup")))
    assert line.subject == subject("tax", "in-arrears", kind="surcharge")
    assert (line.description, line.cents, line.arithmetic) == ("Sales tax", 85, "5% of $17.00")
    assert (line.paragraph, line.revision) == ("Order 12", None)


@pytest.mark.parametrize(("base", "due"), [(8_50, [43]), (-8_50, [-43]), (10, [1]), (9, []), (3190_00, [159_50])])
def test_5_percent_rounds_half_away_from_zero_and_nothing_makes_no_line(base, due):
    assert cents([tax("5")], charge(base)) == due


@pytest.mark.parametrize(
    ("state", "due"), [("", {1: 50, 2: 1_00, None: 1_50}), ("OK", {1: 50}), ("TX", {2: 1_00}), ("MO", {})]
)
def test_a_surcharge_falls_on_each_service_in_its_state_or_on_everything(state, due):
    charges = charge(10_00), charge(20_00, subject(service=2)), charge(30_00, subject(service=None))
    assert {line.subject.service_id: line.cents for line in levied([tax("5", state=state)], *charges)} == due


@pytest.mark.parametrize(
    ("kinds", "elements", "due"),
    [
        (["recurring"], [], [1_50]),
        (["usage"], [], [2_00]),
        (["recurring", "usage"], ["caller-id", "call-trace"], [2_50]),
        (["usage"], ["caller-id"], []),
    ],
)
def test_a_surcharge_falls_on_the_chosen_kinds_and_elements(kinds, elements, due):
    charges = charge(10_00), charge(20_00, subject("call-pickup")), charge(40_00, subject("call-trace", kind="usage"))
    assert cents([tax("5", kinds=kinds, elements=elements)], *charges) == due


@pytest.mark.parametrize(
    ("units", "due", "arithmetic"),
    [
        ([1, 2], 2_25, "3 × $0.75"),
        ([Fraction(1, 2)], 38, "1/2 × $0.75"),
        ([2, Fraction(1, 2)], 1_88, "2 1/2 × $0.75"),
    ],
)
def test_an_amount_per_unit_counts_parts_of_a_month(units, due, arithmetic):
    [line] = levied([tax(per_unit="0.75")], *(charge(8_50, units=number) for number in units))
    assert (line.cents, line.arithmetic) == (due, arithmetic)


def test_a_rate_of_zero_makes_no_line():
    assert cents([tax("0"), tax(per_unit="0")], charge(8_50, units=1)) == []


@pytest.mark.parametrize(("change", "due"), [("2026-03-01", [60]), ("2026-03-02", [50])])
def test_the_rate_is_that_of_the_periods_first_day(change, due):
    rates = [tax("5", days=period("2026-01-01", change)), tax("6", days=period(change, "2027-01-01"))]
    assert cents(rates, charge(10_00)) == due


@pytest.mark.parametrize(
    ("code", "start", "end", "due"),
    [
        pytest.param("tax", "2026-03-01", "2026-03-02", [20], id="from one"),
        pytest.param("", "2026-03-01", "2026-03-02", [], id="from all"),
        pytest.param("", "2026-03-02", "2027-01-01", [50, 20], id="begun a day late"),
        pytest.param("", "2026-01-01", "2026-03-01", [50, 20], id="ended the day before"),
    ],
)
def test_an_exemption_counts_if_it_holds_on_the_periods_first_day(code, start, end, due):
    exemptions = [ExemptionFact(code=code, days=period(start, end))]
    assert cents([tax("5"), tax("2", code="fund")], charge(10_00), exemptions=exemptions) == due
