"""A service's one-time charges and installments together, and their place on a bill."""

from decimal import Decimal

from orders.charges.dated import dated_charges
from orders.timeline.charge_basis import MonthsLeft, Units
from orders.timeline.facts import ChargeFact, DeferralFact
from tariffs.keys import Key
from tests.pure import ACCOUNT, REVISION, day, disconnected, service, tariff, with_facts, with_price


def fact(on, name, recipe, kind="nonrecurring", deferred=False):
    return ChargeFact(day(on), ACCOUNT, kind, Key.parse(name), "Work", "", recipe, deferred, order_id=9)


def test_deferred_charges_come_as_installments_and_free_or_voided_work_not_at_all():
    """A Missouri DigiLine interface on a 12-month term, which leaves half way through it."""
    interface = "basic-rate-interface"
    line = service("mo-digiline", interface, in_service="2011-01-01", term_months=12)
    facts = [
        fact("2011-01-01", interface, Units(12, 1, 0), deferred=True),
        fact("2011-01-01", "installment-fee", Units(12, 1, 0)),
        fact("2011-01-01", "basic-ekts", Units(12, 1, 0)),
        fact("2011-07-01", interface, MonthsLeft(1, Decimal(50), day("2012-01-01")), "termination"),
        fact("2011-08-01", "caller-id", Units(12, 1, 0)),
    ]
    line = with_facts(line, charges=facts, deferrals=[DeferralFact(day("2011-01-01"), 2, 1, order_id=9)])
    charges = dated_charges(disconnected(line, "2011-07-01"))
    assert sorted((str(charge.day), charge.kind, charge.cents) for charge in charges) == [
        ("2011-01-01", "installment", 62_50),  # $125 ÷ 2
        ("2011-01-01", "nonrecurring", 5_00),
        ("2011-02-01", "installment", 62_50),
        ("2011-07-01", "termination", 136_50),  # 50% × $45.50 × 6 months
    ]


def test_a_charge_keeps_its_amount_and_its_explanation_in_a_billing_period():
    book = with_price(tariff("ok-selectvideo"), "2012-01-01", "control-link/option-1", 12)
    line = with_facts(service(book), charges=[fact("2012-01-16", "control-link/option-1", Units(12, 1, 0))])
    [dated] = dated_charges(line)
    charge = dated.in_period(7, day("2012-01-01"))
    subject = charge.subject
    assert (subject.service_id, subject.period_start, subject.order_id) == (7, day("2012-01-01"), 9)
    assert (subject.kind, subject.element, subject.variant) == ("nonrecurring", "control-link", "option-1")
    assert (charge.description, charge.cents, charge.units) == ("Work", 2000_00, 1)
    assert (charge.arithmetic, charge.paragraph, charge.revision) == ("1 × $2,000.00", "J.1.a", REVISION)
