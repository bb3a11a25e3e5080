"""What a quote lists beside one-time charges: minimum months and the balance of installments."""

from decimal import Decimal

import pytest

from orders.charges.owed_once import owed_once
from tests import pure
from tests.orders.asking import CONTROL, INTERFACE, LINK, change, costs, disconnect, install, move, place, transfer
from tests.pure_orders import Desk


def listed(desk, payer=None):
    """Every entry of S1, as (day, kind, cents, deferred)."""
    found = []
    for entries in owed_once(desk.services["S1"], 1, payer).values():
        found += [(str(charge.day), charge.kind, charge.cents, deferred) for charge, deferred in entries]
    return sorted(found)


def test_the_rest_of_a_minimum_month_is_quoted_with_its_arithmetic():
    video = pure.service("ar-selectvideo", "control-link/option-1")
    desk = Desk(video)
    desk.revise(pure.with_price(video.tariff, "2013-01-01", "communication-link/option-1", 0, monthly="1500"))
    place(desk, "2013-03-01", change("communication-link/option-1 x2"))
    place(desk, "2013-03-11", change("communication-link/option-1 x0"))
    [_, [(charge, deferred)]] = owed_once(desk.services["S1"], 1, 1).values()
    assert (str(charge.day), charge.kind, charge.cents, deferred) == ("2013-03-10", "recurring", 2000_00, False)
    assert charge.arithmetic == "2 × $1,500.00 × 20/30 (the rest of the minimum month)"
    assert (charge.element, charge.variant) == ("communication-link", "option-1")
    assert charge.description == video.tariff.label("communication-link/option-1")
    assert (charge.paragraph, charge.revision, charge.order_id) == ("F.1", pure.REVISION, None)


def test_a_balance_is_listed_and_the_installments_are_not():
    desk = Desk()
    place(desk, "2013-01-01", install("ar-selectdata", CONTROL, months=12), defer_months=12)
    place(desk, "2013-10-01", disconnect())
    assert listed(desk) == [
        ("2013-01-01", "nonrecurring", 2000_00, True),
        ("2013-10-01", "installment", 500_00, False),  # $2,000 ÷ 12 × 3
        ("2013-10-01", "termination", 1125_00, False),  # 50% × $750 × 3
    ]


def test_each_payer_sees_its_own_charges():
    desk = Desk()
    place(desk, "2013-01-01", install("ar-selectdata", CONTROL))
    place(desk, "2013-06-01", transfer())
    place(desk, "2013-07-01", change(LINK), account="A2")
    sellers, buyers = ("2013-01-01", "nonrecurring", 5000_00, False), ("2013-07-01", "nonrecurring", 5000_00, False)
    assert (listed(desk, 1), listed(desk, 2), listed(desk)) == ([sellers], [buyers], [sellers, buyers])


@pytest.mark.parametrize(
    ("offering", "line", "charges"),
    [
        # Ten days after a move to another office, 20/30 of $1,575 + $334 is left to pay (Texas A.8.a).
        ("tx-digiline", move(), {"recurring": 1050 + Decimal("222.67")}),
        ("tx-digiline", move(same_office=True), {}),
        ("tx-digiline", move(required_by_carrier=True), {}),
        ("mo-digiline", move(), {}),
    ],
)
def test_only_a_customers_move_to_another_office_starts_the_minimum_month_again(offering, line, charges):
    desk = Desk(pure.service(offering, INTERFACE, "flat-b-channel"))
    place(desk, "2013-03-01", line)
    assert costs(desk.quote([disconnect()], "2013-03-11")) == charges


def test_a_move_in_the_first_month_ends_that_month_early():
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL))
    assert costs(desk.quote([move()], "2013-03-11")) == {"nonrecurring": 5000, "recurring": 970}  # $1,455 × 20/30
