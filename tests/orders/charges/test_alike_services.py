"""Services share remembered prices only if nothing that bears on the price differs."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.rating.meter import Meter
from common.periods import billing_period
from orders.charges.recurring import recurring
from orders.pricing import monthly_cents
from orders.timeline import Timeline
from orders.timeline.facts import DiscountFact, ItemFact, TenureFact, TermFact
from tariffs import snapshot
from tariffs.keys import Key
from tests.revising import publish

START, EARLY, LATE, DAY = date(2012, 1, 1), date(2025, 6, 1), date(2025, 9, 1), date(2026, 2, 1)
LINK = Key("control-link", "option-1")


def service(key=LINK, quantity=1, **facts):
    tariff, items = snapshot.current()["ok-selectvideo"], (ItemFact(START, key, quantity),)
    return replace(
        Timeline(1, "S1", tariff, START, START, None, (TenureFact(START, 1, "Main St"),), items=items), **facts
    )


def test_each_difference_gets_its_own_price(carrier):
    publish(
        "ok-selectvideo", "2025-08-01", {"element": "control-link", "variant": "option-1", "term": 12, "monthly": 600}
    )
    early, old = (TermFact(12, EARLY),), Key("control-link", "option-2")
    swap = (ItemFact(START, old, 1), ItemFact(LATE, old, 0, True), ItemFact(LATE, LINK, 1, True))
    half = DiscountFact("grant", "Grant", "A", Decimal(50), START, date(2030, 1, 1))
    cases = [
        (service(terms=early), 530, 12, 0),
        (service(terms=early, quantity=2), 1060, 12, 0),
        (service(terms=(TermFact(12, LATE),)), 600, 12, 0),
        (service(terms=(TermFact(12, EARLY, signed_rates={LINK: Decimal(400)}),)), 400, 12, 0),
        (service(terms=early, items=swap), 600, 12, 0),
        (service(terms=early, discounts=(half,)), 265, 12, 50),
        (service(), 780, 0, 0),
    ]
    for timeline, dollars, months, percent in cases:
        billed = sum(charge.cents for charge in recurring(1, timeline, billing_period(DAY, 1)))
        assert (monthly_cents(timeline, DAY), billed) == (dollars * 100, dollars * 100)
        assert (Meter(timeline).on(DAY).term_months, Meter(timeline).on(DAY).percent_off) == (months, percent)


def test_only_a_term_that_is_not_renewed_falls_back(carrier):
    link, ended = Key("control-link", "option-2"), TermFact(12, date(2025, 1, 1))
    timelines = service(link, terms=(ended,)), service(link, terms=(ended, TermFact(12, ended.ends_on)))
    assert [list(timeline.on(DAY).holding) for timeline in timelines] == [[LINK], [link]]
