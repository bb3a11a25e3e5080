"""Charges that a format 1 release stored stand, until another order changes what is due.

Each stored charge here is $1, which no tariff gives, so that a stored amount can be told from a derived one.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from orders.charges.derived import follows_from_timeline, one_time_facts
from orders.timeline.charge_basis import Fixed
from tests import pure
from tests.orders.asking import (
    CONTROL,
    LINK,
    change,
    convert,
    costs,
    desk_with,
    disconnect,
    install,
    owed,
    place,
    renew,
)
from tests.pure_orders import Desk


def upgrade(desk, *, at_a_dollar=True):
    """Leave the orders so far as the migration from format 1 does, with their charges stored. Fees are unchanged."""
    for code, timeline in desk.services.items():
        charges = []
        for fact in one_time_facts(timeline):
            altered = at_a_dollar and follows_from_timeline(timeline, fact)
            charges.append(replace(fact, recipe=Fixed(100, "As stored")) if altered else fact)
        bookings = [replace(booking, charges_stored=True, rules=None) for booking in timeline.bookings]
        desk.services[code] = replace(timeline, charges=tuple(charges), bookings=tuple(bookings))


@pytest.fixture
def links():
    """Three Arkansas links at $600, on a term that runs to the end of 2014."""
    return desk_with("ar-selectdata", CONTROL, f"{LINK} x2", term_months=36)


def test_a_stored_charge_is_not_derived_as_well(links):
    place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    assert owed(links, "day") == {"2013-01-01": 1}


def test_a_later_order_leaves_a_stored_charge_alone(links):
    place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    assert costs(links.order([disconnect()], "2014-01-01")) == {"termination": 7200}  # 50% × 2 × $600 × 12
    assert owed(links, "day") == {"2013-01-01": 1, "2014-01-01": 7200}


def test_an_earlier_order_that_does_not_touch_a_stored_charge_leaves_it_alone(links):
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    assert costs(links.order([change("calling-line-id")], "2013-06-01")) == {"nonrecurring": 100}
    assert owed(links, "day") == {"2013-06-01": 100, "2014-01-01": 2}


def test_an_earlier_order_that_changes_what_is_due_has_the_charge_derived(links):
    place(links, "2012-06-01", change("calling-line-id"))
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    quote = links.order([change(f"{LINK} x1")], "2013-07-01")
    # One link goes with 18 months left and two with 12, at half of $600. The two stored dollars are taken back.
    assert costs(quote) == {"termination": 5400 + 7200 - 2}
    assert owed(links, "day") == {"2012-06-01": 1, "2013-07-01": 5400, "2014-01-01": 7200}


def test_another_order_on_the_same_day_pays_only_its_own_part(links):
    first = place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    second = place(links, "2013-01-01", change("calling-line-id"))
    assert owed(links, "order_id") == {first: 1, second: 100}


def test_stored_orders_of_one_day_give_up_their_charges_together(links):
    adding = place(links, "2013-01-01", change("calling-line-id"), effective_on="2014-01-01")
    dropping = place(links, "2013-01-01", change(f"{LINK} x0"), effective_on="2014-01-01")
    upgrade(links)
    earlier = place(links, "2013-07-01", change(f"{LINK} x1"))
    assert owed(links, "order_id") == {
        earlier: 5400,
        adding: 100,
        dropping: 3600,
    }  # Half of $600, for 18 and 12 months.


def test_an_order_whose_charges_are_derived_again_keeps_its_own_fees():
    desk = desk_with("ok-csme", "connection/10m x3", term_months=36)
    place(desk, "2013-01-01", change("connection/10m x1", "evc"), effective_on="2014-01-01")
    upgrade(desk)
    place(desk, "2013-07-01", change("connection/10m x2"))
    assert owed(desk, "day", "termination") == {"2013-07-01": 10530, "2014-01-01": 7020}  # 50% × $1,170 × 18, and × 12
    assert owed(desk, "day", "nonrecurring") == {"2014-01-01": 70 + 100}  # The circuit, and the change charge.


def test_voiding_a_stored_order_takes_back_what_was_stored(links):
    leaving = place(links, "2013-01-01", disconnect())
    upgrade(links)
    assert costs(links.void(leaving)) == {"termination": -2}
    assert owed(links, "day") == {}


def test_voiding_a_stored_order_has_the_one_that_followed_it_derived(links):
    dropping = place(links, "2013-01-01", change(f"{LINK} x1"))
    place(links, "2014-01-01", disconnect())
    upgrade(links)
    links.void(dropping)
    assert owed(links, "day") == {"2014-01-01": 10800}  # 50% × 3 × $600 × 12


def test_a_stored_order_that_lapses_gives_up_its_installation(links):
    place(links, "2013-01-01", change("calling-line-id"), effective_on="2014-06-01")
    upgrade(links)
    place(links, "2014-01-01", disconnect())
    assert owed(links, "day") == {"2014-01-01": 10800}


def test_a_renewal_leaves_the_terms_stored_charges_alone(links):
    place(links, "2013-01-01", change(f"{LINK} x3"))
    upgrade(links)
    assert costs(links.order([renew(12)], "2014-06-01")) == {}
    assert owed(links, "day") == {"2013-01-01": 1}


def test_a_stored_installation_earns_the_conversion_credit():
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL))
    upgrade(desk, at_a_dollar=False)
    assert costs(desk.order([convert(12)], "2013-04-01")) == {"credit": 2000 - 5000}  # Arkansas F.5


def test_a_stored_conversion_credit_is_derived_once_fewer_links_go_on_the_term():
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL, LINK))
    place(desk, "2013-03-02", convert(12), effective_on="2013-04-20")
    upgrade(desk, at_a_dollar=False)
    assert owed(desk, "day", "credit") == {"2013-04-20": (2000 - 5000) + (1500 - 4500)}
    place(desk, "2013-04-10", change(f"{LINK} x0"))
    assert owed(desk, "day", "credit") == {"2013-04-20": 2000 - 5000}


def test_a_stored_order_reads_its_waivers_from_the_tariff_of_its_order_date():
    metro = pure.without_provision(pure.tariff("ok-csme"), "2013-03-01", "steps-up")
    desk = desk_with(metro, "connection/10m x3", term_months=36, in_service="2013-01-01")
    place(desk, "2013-02-01", change("connection/10m x0", "connection/100m x3"), effective_on="2014-01-01")
    upgrade(desk)
    place(desk, "2013-07-01", change("connection/10m x4"))
    # Three ports step up by B.14, and the fourth is given up with 24 months left.
    assert owed(desk, "day", "termination") == {"2014-01-01": Decimal("0.5") * 1170 * 24}
