"""Outage credits (Oklahoma CSME B.16), and the credits and charges that staff enter."""

import pytest

from billing.rating.credits import adjustment, line_credits, outage_credit, outage_units
from tests.billing.rating.records import MARCH, by_staff, charge, outage, subject
from tests.pure import (
    ACCOUNT,
    REVISION,
    disconnected,
    service,
    tariff,
    transferred,
    with_items,
    with_provision,
    without_price,
)

BUYER = 2


def ethernet(offering="ok-csme", **options):
    """$1,550 a month, so that a unit of outage earns 10/8640 × $1,550, or $1.79398."""
    return service(offering, "connection/10m", **options)


def credited(line, *outages, account=ACCOUNT, most_cents=1550_00):
    return list(outage_credit(account, line, outages, MARCH, most_cents))


def cents(line, *outages, **options):
    return [credit.cents for credit in credited(line, *outages, **options)]


@pytest.mark.parametrize(("seconds", "units"), [(9, 0), (10, 1), (450, 1), (451, 2), (3600, 12)])
def test_an_outage_of_10_seconds_earns_a_unit_for_each_five_minutes_or_most_of_them(seconds, units):
    assert outage_units(ethernet(), outage(seconds)) == units


def test_an_outage_earns_nothing_unless_it_is_the_carriers_fault_and_the_tariff_credits_it():
    assert outage_units(ethernet(), outage(3600, cause="customer")) == 0
    assert outage_units(service("ok-digiline", "basic-rate-interface"), outage(3600)) == 0


@pytest.mark.parametrize(
    ("at", "units"),
    [
        pytest.param("2026-03-04 12:00", 0, id="the day before billing began"),
        pytest.param("2026-03-05 00:00", 12, id="the first billed day"),
        pytest.param("2026-03-15 23:00", 12, id="the last hour of service"),
        pytest.param("2026-03-15 23:30", 6, id="half of it is after the disconnect"),
        pytest.param("2026-03-16 00:00", 0, id="the disconnect date"),
    ],
)
def test_only_time_that_is_billed_earns_credit(at, units):
    line = disconnected(ethernet(bill_from="2026-03-05"), "2026-03-16")
    assert outage_units(line, outage(3600, at)) == units


def test_the_working_shows_only_the_units_before_a_disconnect():
    [credit] = credited(disconnected(ethernet(), "2026-03-16"), outage(3600, "2026-03-15 23:30"))
    assert (credit.cents, credit.arithmetic) == (-10_76, "6 units × 10/8640 × $1,550.00")


def test_an_outage_before_the_service_starts_earns_nothing():
    assert outage_units(ethernet(in_service="2026-03-11", bill_from="2026-03-01"), outage(3600)) == 0


def test_a_periods_outages_are_one_line_rounded_once():
    """Three units are $5.38194. Rounded apart they would be $5.37."""
    [credit] = credited(ethernet(), *(outage(300, f"2026-03-0{number} 09:00") for number in (1, 2, 3)))
    assert credit.subject == subject("outage-credit", kind="credit")
    assert (credit.description, credit.cents, credit.paragraph) == ("Credit for outages", -5_38, "B.16")
    assert credit.arithmetic == "3 units × 10/8640 × $1,550.00"


@pytest.mark.parametrize(
    ("at", "due"),
    [("2026-02-28 23:00", []), ("2026-03-01 00:00", [-1_79]), ("2026-03-31 23:00", [-1_79]), ("2026-04-01 00:00", [])],
)
def test_an_outage_is_credited_in_its_own_period(at, due):
    assert cents(ethernet(), outage(300, at)) == due


@pytest.mark.parametrize(
    ("at", "seconds", "due"),
    [
        pytest.param("09:00", 3600, -21_53, id="the same hour is 12 units"),
        pytest.param("09:10", 600, -21_53, id="ten minutes within it add nothing"),
        pytest.param("09:30", 3600, -32_29, id="an hour from half past makes 18 units"),
        pytest.param("09:59:59", 10, -21_53, id="nine seconds more add nothing"),
        pytest.param("10:00", 10, -21_53, id="ten seconds that follow on with no gap add nothing"),
        pytest.param("10:00:01", 10, -23_32, id="a new outage a second later makes 13 units"),
    ],
)
def test_tickets_that_overlap_an_hours_outage_count_once(at, seconds, due):
    assert cents(ethernet(), outage(seconds, f"2026-03-10 {at}"), outage(3600, "2026-03-10 09:00")) == [due]


def test_a_ticket_joins_the_latest_outage_and_later_ones_still_count():
    """1 + 1 + 3 + 1 units are $10.76389."""
    tickets = [(300, "07:00"), (300, "08:00"), (600, "09:00"), (600, "09:05"), (300, "11:00")]
    assert cents(ethernet(), *(outage(seconds, f"2026-03-10 {at}") for seconds, at in tickets)) == [-10_76]


def test_the_customers_fault_does_not_lengthen_the_carriers():
    assert cents(ethernet(), outage(300), outage(3600, "2026-03-10 09:01", cause="customer")) == [-1_79]


def test_an_outage_too_short_to_count_takes_nothing_from_the_others():
    assert cents(ethernet(), outage(9)) == []
    assert cents(ethernet(), outage(9), outage(300, "2026-03-11 09:00"), outage(9, "2026-03-12 09:00")) == [-1_79]


def test_an_outage_is_credited_to_whoever_had_the_service_that_day():
    line = transferred(ethernet(), "2026-03-16", BUYER)
    outages = outage(300, "2026-03-15 09:00"), outage(3600, "2026-03-16 09:00")
    assert cents(line, *outages) == [-1_79]
    assert cents(line, *outages, account=BUYER) == [-21_53]


def test_an_outage_takes_the_monthly_charges_of_its_own_day():
    """A $475 repeater is added: $1.79398 + 2 × $2.34375."""
    line = with_items(ethernet(), "2026-03-16", "repeater")
    [credit] = credited(line, outage(300, "2026-03-15 09:00"), outage(600, "2026-03-16 09:00"))
    assert credit.cents == -6_48
    assert credit.arithmetic == "1 unit × 10/8640 × $1,550.00 + 2 units × 10/8640 × $2,025.00"


def test_a_revised_fraction_holds_from_its_date():
    """20/8640 × $1,550 is $3.58796."""
    revised = with_provision(tariff("ok-csme"), "2026-03-10", "outages", numerator=20)
    [credit] = credited(ethernet(revised), outage(300))
    assert (credit.cents, credit.revision) == (-3_59, REVISION)


def test_a_service_with_no_price_earns_nothing_however_long_it_is_out():
    line = ethernet(without_price(tariff("ok-csme"), "2026-03-01", "connection/10m", 0))
    assert cents(line, outage(5 * 24 * 3600)) == []


@pytest.mark.parametrize(
    ("seconds", "arithmetic"),
    [
        pytest.param(72 * 3600, "864 units × 10/8640 × $1,550.00", id="three days earn the whole month"),
        pytest.param(72 * 3600 + 300, "865 units × 10/8640 × $1,550.00, limited to the period's $1,550.00", id="more"),
    ],
)
def test_outages_never_earn_more_than_the_periods_charges(seconds, arithmetic):
    [credit] = credited(ethernet(), outage(seconds))
    assert (credit.cents, credit.arithmetic) == (-1550_00, arithmetic)


@pytest.mark.parametrize(("most_cents", "due"), [(1, [-1]), (0, []), (-1, [])])
def test_there_is_no_credit_once_nothing_is_left_to_pay(most_cents, due):
    assert cents(ethernet(), outage(300), most_cents=most_cents) == due


@pytest.mark.parametrize(
    ("amount", "kind", "arithmetic"),
    [(-25_00, "credit", "-$25.00 by our staff"), (25_00, "nonrecurring", "$25.00 by our staff")],
)
def test_an_adjustment_is_a_credit_or_a_one_time_charge_with_its_reason(amount, kind, arithmetic):
    line = adjustment(by_staff(amount, id=7), MARCH, amount)
    assert line.subject == subject("adjustment", "7", kind=kind)
    assert (line.description, line.cents, line.arithmetic) == ("As agreed", amount, arithmetic)
    assert (line.paragraph, line.revision) == ("", None)


def given_back(facts, *charges):
    return [(credit.cents, against) for credit, against in line_credits(facts, charges, MARCH)]


@pytest.mark.parametrize(
    ("charged", "given"),
    [([8_50], [-5_00]), ([3_00, 3_00], [-5_00]), ([4_25], [-4_25]), ([1], [-1]), ([], []), ([-1_00], [])],
)
def test_a_credit_of_5_dollars_on_a_line_shrinks_with_the_line(charged, given):
    credits = given_back([by_staff(-5_00, against=subject())], *map(charge, charged))
    assert credits == [(amount, subject()) for amount in given]


def test_two_credits_together_give_back_no_more_than_the_line():
    facts = [by_staff(-5_00, against=subject(), id=number) for number in (1, 2, 3)]
    (first, _), (second, _) = line_credits(facts, [charge(8_50)], MARCH)
    assert (first.cents, second.cents) == (-5_00, -3_50)
    assert second.arithmetic == "-$5.00 by our staff, limited to the $3.50 that is due"


def test_an_adjustment_against_no_line_is_passed_over():
    assert given_back([by_staff(-1_00), by_staff(-5_00, against=subject())], charge(8_50)) == [(-5_00, subject())]


def tier(variant, **options):
    return subject("completed-call", variant, kind="usage", **options)


def test_a_credit_on_usage_follows_its_calls_into_another_tier():
    charges = charge(350_00, tier("5000-19999")), charge(70_00, tier("5000-19999", service=2))
    assert given_back([by_staff(-5_00, against=tier("1-4999"))], *charges) == [(-5_00, tier("5000-19999"))]


def test_a_credit_on_usage_stays_on_its_line_and_does_not_choose_between_two_others():
    charges = charge(80_00, tier("1-4999")), charge(350_00, tier("5000-19999"))
    assert given_back([by_staff(-5_00, against=tier("1-4999"))], *charges) == [(-5_00, tier("1-4999"))]
    assert given_back([by_staff(-5_00, against=tier("50000+"))], *charges) == []


def test_a_credit_on_a_monthly_charge_does_not_pass_to_another_variant():
    credit = by_staff(-5_00, against=subject("connection", "10m"))
    assert given_back([credit], charge(2500_00, subject("connection", "100m"))) == []
