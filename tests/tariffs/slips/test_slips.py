from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.bundle import files
from tariffs.slips import slips_brought, slips_on
from tests.pure import tariff, with_price, with_provision, without_price, without_provision

DAY = date(2030, 1, 1)
CODES = [path.stem for folder in ("examples", "guidebooks") for path in files.FOLDER.with_name(folder).glob("*.yaml")]


def ruled(offering, code, kind=None, **parameters):
    offering = tariff(offering) if isinstance(offering, str) else offering
    return with_provision(offering, DAY, code, kind, **parameters)


def only_slip(revised):
    [slip] = slips_on(revised, DAY)
    return slip


def bands(*runs, **amount):
    return [{"first_month": first, "last_month": last, **amount} for first, last in runs]


@pytest.mark.parametrize("code", sorted(CODES))
def test_no_example_or_guidebook_has_a_slip(code):
    assert slips_on(tariff(code), DAY) == []


def test_an_item_that_lacks_one_terms_price():
    revised = without_price(tariff("dedicated-internet"), DAY, "port/1g", 36)
    assert only_slip(revised).startswith("Port (1 Gbps) has no monthly price for the 36-month term")
    assert not slips_on(ruled(revised, "short", "needs-term", elements=["port/1g"], months=[0, 12]), DAY)
    assert not slips_on(ruled(revised, "closed", "term-closure", months=[36]), DAY)


def test_a_length_that_nothing_is_priced_for():
    revised = ruled("ip-transit", "terms", months=[0, 12, 24, 48])
    assert only_slip(revised) == "The 48-month term is offered, but nothing has a monthly price for it."


def test_a_renewal_needs_a_price_only_if_it_takes_the_listed_ones():
    assert not slips_on(ruled("business-pri", "renewal", renews_for=6), DAY)
    revised = ruled("business-pri", "renewal", renews_for=6, prices="current")
    assert only_slip(revised).startswith("PRI has no monthly price for the 6-month term, which “Automatic renewal”")


def test_an_automatic_renewal_is_no_price_after_the_term():
    assert only_slip(without_price(tariff("business-pri"), DAY, "pri", 0)).startswith("PRI has no price after the term")


def test_what_stands_in_for_a_price_after_the_term():
    revised = without_price(tariff("dedicated-internet"), DAY, "port/1g", 0)
    assert "no price after the term" in only_slip(revised)
    assert not slips_on(ruled(revised, "x", "fallback", elements=["port/1g"], variant="100m"), DAY)
    assert not slips_on(ruled(revised, "x", "ends-with-term", elements=["port/1g"]), DAY)
    assert "which takes its place" in only_slip(ruled(revised, "x", "fallback", elements=["port/1g"], variant="10g"))


def test_an_uplift_must_cover_every_term_and_prices_no_new_order():
    assert "no price after the term" in only_slip(ruled("colocation", "after-the-term", months=[36]))
    assert "no price after the term" in only_slip(without_provision(tariff("colocation"), DAY, "after-the-term"))
    assert "month-to-month service" in only_slip(without_provision(tariff("colocation"), DAY, "only-on-a-term"))


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([(1, 12), (14, None)], "no band covers month 13."),
        ([(1, 12), (13, 24)], "no band covers months 25 to 36."),
        ([(2, 5), (9, None)], "no band covers months 1 and 6 to 8."),
        ([(1, 12), (12, None)], "overlap in month 12."),
        ([(1, None), (13, None)], "overlap in months 13 onward."),
        ([(1, 36), (37, 60)], "can never apply in months 37 to 60: its longest term has 36 months."),
    ],
)
def test_the_bands_of_an_exit_charge(runs, words):
    assert words in only_slip(ruled("dedicated-internet", "remaining-months", bands=bands(*runs, percent=50)))


@given(st.lists(st.tuples(st.integers(1, 24), st.integers(1, 24)).map(sorted), min_size=1, max_size=4))
def test_a_fee_table_is_warned_of_just_when_a_month_is_in_no_band_or_in_several(runs):
    found = " ".join(slips_on(ruled("cable-internet", "exit-fee", bands=bands(*runs, fee=1)), DAY))
    times = [sum(first <= month <= last for first, last in runs) for month in range(1, 25)]
    assert ("gap" in found, "overlap" in found) == (min(times) == 0, max(times) > 1)


def test_one_exit_part_may_take_over_from_another():
    first_year = ruled("dedicated-internet", "remaining-months", bands=bands((1, 12), percent=100))
    assert not slips_on(ruled(first_year, "fee", "exit-fee", bands=bands((13, None), fee=500)), DAY)
    assert "months 13 to 36" in only_slip(ruled(first_year, "fee", "exit-fee", bands=bands((1, None), fee=500)))


def test_steps_promotions_and_ramps_need_not_cover_the_term():
    assert not slips_on(ruled("cable-internet", "first-year-price", steps=bands((4, 6), price=1)), DAY)
    assert not slips_on(ruled("enterprise-voice", "free-months", bands=bands((1, 1), (13, 13))), DAY)
    assert "month 7." in only_slip(ruled("cable-internet", "first-year-price", steps=bands((1, 6), (8, 9), price=1)))
    assert "month 4." in only_slip(ruled("sip-trunk", "commitment", ramp=bands((1, 3), (5, 6), percent=0)))


def test_two_sets_of_steps_overlap_only_on_one_item():
    steps = bands((12, 24), price=1)
    assert "month 12" in only_slip(ruled("cable-internet", "more", "price-steps", elements=["internet"], steps=steps))
    assert not slips_on(ruled("cable-internet", "more", "price-steps", elements=["modem"], steps=steps), DAY)


def test_two_volume_tiers_that_begin_alike():
    offering = tariff("ok-intellinumber")
    [rule] = [
        rule for series in offering.provisions.values() if (rule := series.on(DAY)) and rule.kind == "volume-tiers"
    ]
    one, other, *_ = rule.tiers
    assert "overlap" in only_slip(ruled(offering, rule.code, tiers=rule.tiers | {other: rule.tiers[one]}))


FEE = {"bands": [{"fee": 5}]}


@pytest.mark.parametrize(
    ("offering", "kind", "parameters", "words"),
    [
        ("rural-fiber", "exit-fee", FEE | {"months": [24, 48]}, "can never meet: 48-month term"),
        ("rural-fiber", "free-installation", {"elements": ["fiber"], "months": [6]}, "can never meet: 6-month term"),
        ("rural-fiber", "automatic-renewal", {"notice_days": 30, "months": [6]}, "can never meet: 6-month term"),
        ("business-pri", "exit-fee", FEE | {"months": [36], "during": "automatic-renewals"}, "meet: 36-month term"),
        ("rural-fiber", "exit-fee", FEE | {"during": "automatic-renewals"}, "no term renews itself"),
        ("rural-fiber", "exit-unmet-commitment", {"percent": 50}, "has a “Spending commitment”"),
        ("rural-fiber", "exit-repayment", {"elements": ["fiber"], "what": "promotion"}, "reduced months” to repay"),
        ("rural-fiber", "escalator", {"elements": ["fiber"], "percent": 3, "months": [12]}, "first rise comes after"),
        ("rural-fiber", "proration", {"by": "thirty-days"}, "only one of its kind holds"),
        ("rural-fiber", "termination", {"elements": ["fiber/slow"]}, "to Fiber (slow), which has no price"),
        ("local-line", "excludes", {"elements": ["dsl"], "others": ["restoral"]}, "not something that a service holds"),
        ("ip-transit", "percentile", {"type": "mbps", "unit": "Mbps", "element": "burst"}, "new rates the same usage"),
        ("local-line", "exit-fee", FEE, "only month-to-month"),
        ("local-line", "notice-period", {"days": 5, "applies": "on-a-term"}, "only month-to-month"),
        ("local-line", "metered-quantity", {"type": "gb", "unit": "GB", "element": "dsl"}, "no price per use"),
    ],
)
def test_a_rule_that_can_never_apply(offering, kind, parameters, words):
    assert words in only_slip(ruled(offering, "new", kind, **parameters))


def test_a_rule_may_be_for_a_length_that_only_renewals_have():
    renewing = ruled("business-pri", "renewal", renews_for=6)
    assert not slips_on(ruled(renewing, "fee", "exit-fee", **FEE, months=[6]), DAY)


def test_a_revision_answers_only_for_the_slips_that_it_brings():
    before = without_price(tariff("dedicated-internet"), "2020-01-01", "port/1g", 36)
    assert slips_brought(before, with_price(before, DAY, "ip-block", monthly="30"), DAY) == {}
    [slip] = slips_brought(before, without_price(before, DAY, "port/100m", 12), DAY)
    assert slip.startswith("Port (100 Mbps)")


def test_a_slip_that_appears_only_with_a_later_revision_is_dated():
    before = with_provision(tariff("rural-fiber"), "2031-01-01", "terms", months=[0, 24, 36])
    after = ruled(before, "fee", "exit-fee", **FEE, months=[12])
    assert list(slips_brought(before, after, DAY).values()) == [date(2031, 1, 1)]
