"""The charges for changing a plan, or the type of a unit."""

from decimal import Decimal

import pytest

from tests import pure
from tests.orders.asking import change, convert, costs, desk_with, disconnect, owed, place, renew
from tests.pure_orders import Desk

TO_B, TO_C = ("usage-package/a x0", "usage-package/b"), ("usage-package/b x0", "usage-package/c")
CONVERSION = Decimal("6.25")


@pytest.fixture
def video():
    return desk_with("ar-selectvideo", "control-link/option-2", "usage-package/a", term_months=12)


def test_a_change_of_plan_is_charged_on_its_orders_day_and_not_again_when_it_starts(video):
    number = place(video, "2012-03-10", change(*TO_B))
    place(video, "2012-04-01", change("calling-line-id"))
    assert owed(video, "day") == {"2012-03-10": CONVERSION, "2012-04-01": 100}  # Arkansas P.12
    assert owed(video, "order_id")[number] == CONVERSION


def test_the_charge_is_for_the_order_that_changes_the_plan(video):
    other = place(video, "2012-03-10", change("calling-line-id"))
    changing = place(video, "2012-03-10", change(*TO_B))
    assert owed(video, "order_id") == {other: 100, changing: CONVERSION}


def test_each_days_change_of_plan_is_charged(video):
    place(video, "2012-03-10", change(*TO_B))
    place(video, "2012-04-10", change(*TO_C))
    place(video, "2012-05-10", change("communication-link/option-2"))
    assert owed(video, "day") == {"2012-03-10": CONVERSION, "2012-04-10": CONVERSION, "2012-05-10": 6000}


@pytest.mark.parametrize(
    "lines",
    [
        [renew(12, *TO_B)],
        [convert(12), change(*TO_B)],
        [convert(0, "control-link/option-2 x0", "usage-package/a x0", "control-link/option-1")],
    ],
)
def test_a_change_of_plan_is_free_when_the_term_changes_too(video, lines):
    place(video, "2012-03-10", *lines)
    assert owed(video, "element", "nonrecurring") == {}


def test_a_change_of_plan_on_the_disconnect_day_is_not_charged(video):
    place(video, "2012-03-10", change(*TO_B))
    place(video, "2012-03-10", disconnect())
    assert owed(video, "element", "nonrecurring") == {}


def loop(tariff="ok-digital-loop"):
    terminations = "line-termination/inbound x3", "line-termination/hotel x2"
    parts = "loop-arrangement", *terminations, "channel-termination/did x5", "transport/group-1 x5"
    return desk_with(tariff, *parts, term_months=36)


ALL_TWO_WAY = "line-termination/inbound x0", "line-termination/hotel x0", "line-termination/two-way x5"


@pytest.mark.parametrize(("named", "charged"), [(0, 5), (2, 5), (5, 5), (7, 7)])
def test_the_larger_of_the_rearrangements_made_and_named_is_charged_once(named, charged):
    work = [f"rearrangement x{named}"] if named else []
    quote = loop().quote([change(*ALL_TWO_WAY, *work)], "2013-01-01")
    assert costs(quote) == {"nonrecurring": 150 + (charged - 1) * 100}  # Digital Loop E.7 and G.1.a


def test_rearrangements_named_on_another_day_do_not_count():
    desk = loop()
    place(desk, "2012-06-01", change("rearrangement x2"))
    [charge] = desk.quote([change(*ALL_TWO_WAY)], "2013-01-01").charges
    assert (charge.description, charge.arithmetic) == (
        desk.catalog["ok-digital-loop"].label("rearrangement"),
        "1 × $150.00 + 4 × $100.00",
    )
    assert charge.paragraph.startswith("G.1")


def test_a_rearrangement_with_no_price_blocks_nothing():
    desk = loop(pure.without_price(pure.tariff("ok-digital-loop"), "2012-06-01", "rearrangement"))
    assert costs(desk.quote([change(*ALL_TWO_WAY)], "2013-01-01")) == {}


def test_terminations_that_are_added_beyond_those_exchanged_are_not_rearranged():
    more = (
        "line-termination/two-way x3",
        "line-termination/outbound x2",
        "channel-termination/did x7",
        "transport/group-1 x7",
    )
    desk = loop()
    place(desk, "2013-01-01", change("line-termination/inbound x0", *more))
    assert owed(desk, "element")["rearrangement"] == 150 + 2 * 100


def test_a_change_charge_takes_the_price_for_the_services_term():
    desk = loop(
        pure.with_price(
            pure.tariff("ok-digital-loop"),
            "2012-01-01",
            "rearrangement",
            36,
            nonrecurring_first="50",
            nonrecurring_additional="10",
        )
    )
    assert costs(desk.quote([change(*ALL_TWO_WAY)], "2013-01-01")) == {"nonrecurring": 50 + 4 * 10}


def test_a_change_charge_is_discounted_and_deferred_as_installation_is():
    tariff = pure.with_provision(pure.tariff("mo-digiline"), "2012-01-01", "plan-change", charge="move")
    desk = Desk(pure.with_discount(pure.service(tariff, "basic-rate-interface", "usage-package/a"), 40, "2012-01-01"))
    quote = desk.quote([change(*TO_B)], "2013-01-10", defer_months=6)
    [charge] = [charge for charge in quote.charges if charge.element == "move"]
    assert (charge.amount, charge.deferred) == (150, True)  # $250 less 40%
