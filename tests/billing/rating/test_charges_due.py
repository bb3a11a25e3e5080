"""What is due on a day: monthly charges in advance, one-time charges on their date, usage and outages in arrears."""

import pytest

from billing.rating.charges_due import BillingInputs, due
from billing.rating.surcharges import ExemptionFact
from tests.billing.rating.records import MARCH, by_staff, call, one_time_charge, outage, subject, tax, trace
from tests.pure import (
    ACCOUNT,
    catalog,
    day,
    disconnected,
    period,
    service,
    tariff,
    with_facts,
    with_items,
    with_price,
)

APRIL = period("2026-04-01", "2026-05-01")


def digiline(*charges, **options):
    """Caller ID is $8.50 a month, a trace $8.00 and a move $250.00 (Oklahoma DigiLine H.3 and H.4)."""
    return with_facts(service("ok-digiline", "caller-id", "call-trace", **options), charges=charges)


def ethernet(**options):
    """$1,550.00 a month (Oklahoma CSME E)."""
    return service("ok-csme", "connection/10m", **options)


def owed(*lines, on="2026-04-01", periods=(MARCH,), **facts):
    return due(BillingInputs(ACCOUNT, lines, **facts), periods, day(on))


def amounts(bill):
    return [(charge.subject.element, charge.cents) for charge in bill.charges]


def test_monthly_charges_are_due_in_advance_and_usage_once_its_period_has_ended():
    usage = {1: [trace()]}
    assert amounts(owed(digiline(), usage=usage, on="2026-03-01")) == [("caller-id", 8_50)]
    assert amounts(owed(digiline(), usage=usage, on="2026-03-31")) == [("caller-id", 8_50)]
    assert amounts(owed(digiline(), usage=usage, on="2026-04-01")) == [("caller-id", 8_50), ("call-trace", 8_00)]


def test_every_service_and_period_is_billed():
    bill = owed(digiline(id=1), ethernet(id=2), periods=[MARCH, APRIL])
    assert [(charge.subject.service_id, charge.subject.period_start, charge.cents) for charge in bill.charges] == [
        (1, MARCH.start, 8_50),
        (2, MARCH.start, 1550_00),
        (1, APRIL.start, 8_50),
        (2, APRIL.start, 1550_00),
    ]


@pytest.mark.parametrize(
    ("dated", "billed", "more_to_come"),
    [
        ("2026-02-28", False, False),
        ("2026-03-01", True, False),
        ("2026-03-10", True, False),
        ("2026-03-11", False, True),
        ("2026-04-01", False, False),
    ],
)
def test_on_march_10_one_time_charges_and_adjustments_are_due_if_their_date_has_come(dated, billed, more_to_come):
    moved = owed(digiline(one_time_charge("move", dated)), on="2026-03-10")
    assert (amounts(moved)[1:], moved.more_to_come) == ([("move", 250_00)] if billed else [], more_to_come)
    adjusted = owed(adjustments=[by_staff(-5_00, on=dated)], on="2026-03-10")
    assert (amounts(adjusted), adjusted.more_to_come) == ([("adjustment", -5_00)] if billed else [], more_to_come)


def test_the_charges_of_an_earlier_period_do_not_hide_this_ones():
    line = digiline(one_time_charge("move", "2026-02-10"), one_time_charge("move", "2026-03-10"))
    adjustments = [by_staff(-1_00, on="2026-02-10"), by_staff(-5_00)]
    assert amounts(owed(line, adjustments=adjustments)) == [
        ("caller-id", 8_50),
        ("move", 250_00),
        ("adjustment", -5_00),
    ]


def test_a_one_time_charge_goes_under_its_service_or_under_none_if_the_order_was_cancelled():
    move = one_time_charge("move", "2026-03-10")
    bill = owed(digiline(move, id=1), digiline(move, id=2), loose_charges=[(tariff("ok-digiline"), move)])
    assert [(charge.subject, charge.cents) for charge in bill.charges[2:]] == [
        (subject("move", kind="nonrecurring", service=number), 250_00) for number in (1, 2, None)
    ]


def test_another_accounts_one_time_charge_and_one_of_no_amount_are_left_out():
    free = tariff("ok-digiline"), one_time_charge("caller-id", "2026-03-10")
    line = digiline(one_time_charge("move", "2026-03-10", account=2))
    assert amounts(owed(line, loose_charges=[free])) == [("caller-id", 8_50)]


def test_records_that_cannot_be_rated_are_gathered_from_every_period():
    usage = {1: [trace(id=7), trace(on="2026-04-10", id=8)]}
    bill = owed(ethernet(), usage=usage, periods=[MARCH, APRIL], on="2026-05-01")
    assert bill.unrated == dict.fromkeys([7, 8], "the service has no trace feature")


def test_an_outage_is_credited_beside_the_usage_once_its_period_has_ended():
    """12 units × 10/8640 × $1,550."""
    lines, facts = [digiline(id=1), ethernet(id=2)], {"usage": {1: [trace()]}, "outages": {2: [outage(3600)]}}
    assert amounts(owed(*lines, on="2026-03-31", **facts))[2:] == []
    assert amounts(owed(*lines, on="2026-04-01", **facts))[2:] == [("call-trace", 8_00), ("outage-credit", -21_53)]


def test_outages_give_back_no_more_than_the_days_billed_less_what_staff_credited():
    """Half a month is $775, of which $75 was credited. Two days out would earn $1,033.33."""
    line = disconnected(ethernet(), "2026-03-16")
    credit = by_staff(-75_00, against=subject("connection", "10m"))
    bill = owed(line, outages={1: [outage(48 * 3600)]}, adjustments=[credit])
    assert amounts(bill) == [("connection", 775_00), ("adjustment", -75_00), ("outage-credit", -700_00)]


def test_a_credit_on_a_line_belongs_to_that_lines_period_whenever_it_was_given():
    credit = by_staff(-5_00, on="2026-04-20", against=subject())
    assert amounts(owed(digiline(), adjustments=[credit])) == [("caller-id", 8_50), ("adjustment", -5_00)]
    assert amounts(owed(digiline(), adjustments=[credit], periods=[APRIL], on="2026-04-30")) == [("caller-id", 8_50)]


def test_a_surcharge_is_rounded_once_in_advance_and_once_in_arrears():
    """5% of $8.50 and of $8.00."""
    bill = owed(digiline(), usage={1: [trace()]}, surcharges=[tax("5", state="OK", kinds=["recurring", "usage"])])
    taxes = [charge for charge in bill.charges if charge.subject.kind == "surcharge"]
    assert [(charge.subject.variant, charge.cents) for charge in taxes] == [("", 43), ("in-arrears", 40)]


def test_a_credit_on_a_line_gives_back_the_tax_that_the_line_bore():
    """10% of $8.50 less $5.00."""
    bill = owed(digiline(), adjustments=[by_staff(-5_00, against=subject())], surcharges=[tax("10")])
    assert amounts(bill) == [("caller-id", 8_50), ("adjustment", -5_00), ("tax", 35)]


def test_an_exempt_account_pays_no_surcharge():
    bill = owed(digiline(), surcharges=[tax("10")], exemptions=[ExemptionFact(code="", days=MARCH)])
    assert amounts(bill) == [("caller-id", 8_50)]


def test_an_offerings_first_day_is_that_of_its_billing_or_of_an_earlier_charge():
    line, csme = digiline(bill_from="2026-03-01"), tariff("ok-csme")
    inputs = BillingInputs(ACCOUNT, [line], loose_charges=[(csme, one_time_charge("evc", "2026-02-10"))])
    assert list(inputs.first_days()) == [(line.tariff.id, day("2026-03-01")), (csme.id, day("2026-02-10"))]


def test_one_offering_can_be_priced_alone_by_another_catalog_and_without_surcharges():
    revised = with_price(tariff("ok-digiline"), "2026-03-01", "caller-id", monthly="9.00")
    revised = with_price(revised, "2026-03-01", "move", nonrecurring_first="300.00")
    loose_charges = [
        (tariff("ok-digiline"), one_time_charge("move", "2026-03-10")),
        (tariff("ok-csme"), one_time_charge("evc", "2026-03-10")),
    ]
    inputs = BillingInputs(ACCOUNT, [digiline(), ethernet(id=2)], loose_charges=loose_charges, surcharges=[tax("10")])
    bill = due(inputs.under(catalog(revised), [revised.id]), [MARCH], MARCH.end)
    assert amounts(bill) == [("caller-id", 9_00), ("move", 300_00)]


def test_every_dated_fact_makes_an_eventful_day():
    revised = with_price(tariff("ok-digiline"), "2026-01-03", "caller-id", monthly="9.00")
    line = service(revised, "caller-id", in_service="2026-01-01", bill_from="2026-01-02")
    line = with_facts(with_items(line, "2026-01-04", "caller-id x2"), charges=[one_time_charge("move", "2026-01-05")])
    inputs = BillingInputs(
        ACCOUNT,
        [disconnected(line, "2026-01-15")],
        usage={1: [call(on="2026-01-06")]},
        outages={1: [outage(300, "2026-01-07 09:00")]},
        adjustments=[
            by_staff(-1_00, on="2026-01-08"),
            by_staff(-1_00, on="2026-01-10", against=subject(start="2026-01-09")),
        ],
        surcharges=[tax("5", days=period("2026-01-11", "2026-01-12"))],
        exemptions=[ExemptionFact(code="", days=period("2026-01-13", "2026-01-14"))],
    )
    days = {found for found in inputs.eventful_days() if found.year >= 2026}
    assert days == {day(f"2026-01-{number:02}") for number in range(1, 16)}
