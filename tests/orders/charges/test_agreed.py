"""A charge that format 1 stored, or that staff set, moves only by the difference that another order makes to it.

Format 1 is made to have stored $10 more than the tariff gives, so that a stored amount can be told from a derived one.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from orders.charges import one_time
from orders.charges.derived import derived_facts
from orders.timeline.charge_basis import Fixed
from tests import pure
from tests.orders.asking import (
    CONTROL,
    INTERFACE,
    LINK,
    change,
    convert,
    costs,
    desk_with,
    disconnect,
    install,
    move,
    owed,
    place,
    renew,
)
from tests.pure_orders import Desk


def upgrade(desk, more=10):
    """Leave the orders so far as the migration from format 1 does, with every charge stored."""
    for code, timeline in desk.services.items():
        charges = []
        for fact in derived_facts(timeline):
            cents = one_time.price(fact, timeline.tariff, timeline).cents
            charges.append(replace(fact, recipe=Fixed(cents + 100 * more, "As stored")) if more else fact)
        bookings = [replace(booking, charges_stored=True, rules=None) for booking in timeline.bookings]
        desk.services[code] = replace(timeline, charges=(*charges, *timeline.charges), bookings=tuple(bookings))


@pytest.fixture
def links():
    """Three Arkansas links at $600, on a term that runs to the end of 2014. Each costs $300 a month to give up."""
    return desk_with("ar-selectdata", CONTROL, f"{LINK} x2", term_months=36)


def test_a_stored_charge_is_not_derived_as_well(links):
    place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    assert owed(links, "day") == {"2013-01-01": 300 * 24 + 10}


def test_a_later_order_leaves_a_stored_charge_alone(links):
    place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    assert costs(links.order([disconnect()], "2014-01-01")) == {"termination": 2 * 300 * 12}
    assert owed(links, "day") == {"2013-01-01": 300 * 24 + 10, "2014-01-01": 2 * 300 * 12}


def test_an_earlier_order_that_does_not_touch_a_stored_charge_leaves_it_alone(links):
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    assert costs(links.order([change("calling-line-id")], "2013-06-01")) == {"nonrecurring": 100}
    assert owed(links, "element") == {"calling-line-id": 100, CONTROL: 300 * 12 + 10, LINK: 2 * 300 * 12 + 10}


def test_a_stored_charge_moves_by_what_an_earlier_order_changes_and_back_without_it(links):
    place(links, "2012-06-01", change("calling-line-id"))
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    stored = owed(links, "day")
    quote = links.order([change(f"{LINK} x1")], "2013-07-01")
    assert costs(quote) == {"termination": 300 * 18 - 300 * 12}
    assert owed(links, "day") == {"2012-06-01": 110, "2013-07-01": 300 * 18, "2014-01-01": 2 * (300 * 12 + 10)}
    assert quote.charges[-1].arithmetic.startswith("$7,210.00 as agreed, and -$3,600.00 for ")
    links.void(links.last_order)
    assert owed(links, "day") == stored


def test_a_stored_charge_goes_with_the_last_of_its_units(links):
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    place(links, "2013-07-01", change(f"{LINK} x0"))
    assert owed(links, "day") == {"2013-07-01": 2 * 300 * 18, "2014-01-01": 300 * 12 + 10}


def test_a_stored_order_gains_a_charge_for_what_an_earlier_order_adds(links):
    leaving = place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links)
    place(links, "2013-07-01", change("port-communication-link"))
    assert owed(links, "order_id")[leaving] == 3 * 300 * 12 + 20 + 240 * 12  # The new link is $480 a month.


def test_a_stored_charge_that_is_as_the_tariff_gave_it_keeps_its_arithmetic(links):
    place(links, "2013-01-01", disconnect(), effective_on="2014-01-01")
    upgrade(links, more=0)
    later = links.quote([change(f"{LINK} x1")], "2013-07-01").charges[-1]
    assert later.arithmetic.startswith("50% × 1 × $600.00 × 12 months, in place of the $7,200.00")


def test_another_order_on_the_same_day_pays_only_its_own_part(links):
    first = place(links, "2013-01-01", change(f"{LINK} x1"))
    upgrade(links)
    second = place(links, "2013-01-01", change("calling-line-id"))
    assert owed(links, "order_id") == {first: 300 * 24 + 10, second: 100}


def test_an_order_of_two_lines_is_counted_once(links):
    place(links, "2013-01-01", change(f"{LINK} x3"), renew(12))
    upgrade(links)
    assert costs(links.order([change("calling-line-id")], "2013-06-01")) == {"nonrecurring": 100}
    assert owed(links, "day") == {"2013-01-01": 1500 + 10, "2013-06-01": 100}


def test_a_stored_order_keeps_its_own_fees():
    desk = desk_with("ok-csme", "connection/10m x3", term_months=36)
    place(desk, "2013-01-01", change("connection/10m x1", "evc"), effective_on="2014-01-01")
    upgrade(desk)
    place(desk, "2013-07-01", change("connection/10m x2"))
    # Half of $1,170 a month, and then the circuit and the change charge.
    assert owed(desk, "day", "termination") == {"2013-07-01": 585 * 18, "2014-01-01": 585 * 12 + 10}
    assert owed(desk, "day", "nonrecurring") == {"2014-01-01": 70 + 10 + 100}


def test_voiding_a_stored_order_takes_back_what_was_stored(links):
    leaving = place(links, "2013-01-01", disconnect())
    upgrade(links)
    assert costs(links.void(leaving)) == {"termination": -(3 * 300 * 24 + 20)}
    assert owed(links, "day") == {}


def test_voiding_a_stored_order_moves_the_charge_of_the_one_that_followed_it(links):
    dropping = place(links, "2013-01-01", change(f"{LINK} x1"))
    place(links, "2014-01-01", disconnect())
    upgrade(links)
    links.void(dropping)
    assert owed(links, "day") == {"2014-01-01": 3 * 300 * 12 + 20}


def test_a_stored_order_that_lapses_gives_up_its_installation(links):
    place(links, "2013-01-01", change("calling-line-id"), effective_on="2014-06-01")
    upgrade(links)
    place(links, "2014-01-01", disconnect())
    assert owed(links, "day") == {"2014-01-01": 3 * 300 * 12}


@pytest.mark.parametrize(("more", "amount"), [(10, 110), (-10, 100)])
def test_a_stored_charge_that_a_disconnect_had_voided_comes_back_once(links, more, amount):
    place(links, "2013-01-01", change("calling-line-id"), effective_on="2014-06-01")
    stored = links.copy()
    upgrade(stored, more)
    leaving = place(links, "2014-01-01", disconnect())
    upgrade(links)
    timeline = links.services["S1"]
    links.services["S1"] = replace(timeline, charges=timeline.charges + stored.services["S1"].charges)
    links.void(leaving)
    assert owed(links, "day") == {"2014-06-01": amount}


def test_the_stored_charge_of_a_renewal_that_was_already_void_outlasts_an_unrelated_order():
    desk = desk_with("ar-selectdata", CONTROL, term_months=12)
    renewal = place(desk, "2012-06-01", renew(12, "calling-line-id"))
    stored = desk.copy()
    upgrade(stored)
    place(desk, "2012-07-01", convert(12))
    upgrade(desk)
    timeline = desk.services["S1"]
    assert [booking.void for booking in timeline.bookings if booking.order_id == renewal] == [True]
    desk.services["S1"] = replace(timeline, charges=timeline.charges + stored.services["S1"].charges)
    assert owed(desk, "order_id")[renewal] == 100 + 10
    for day, quantity in [("2013-02-01", 1), ("2013-03-01", 2)]:
        assert costs(desk.order([change(f"{LINK} x{quantity}")], day)) == {"nonrecurring": 2000}
        assert owed(desk, "order_id")[renewal] == 100 + 10


def test_a_stored_installation_earns_the_conversion_credit():
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL))
    upgrade(desk, more=0)
    assert costs(desk.order([convert(12)], "2013-04-01")) == {"credit": 2000 - 5000}  # Arkansas F.5


@pytest.mark.parametrize(("more", "credit"), [(10, -2990), (4000, None)])
def test_a_stored_credit_shrinks_with_the_links_that_go_on_the_term_and_never_becomes_a_charge(more, credit):
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL, f"{LINK} x2"))
    place(desk, "2013-03-02", convert(12), effective_on="2013-04-20")
    upgrade(desk, more)
    place(desk, "2013-04-10", change(f"{LINK} x1"))
    assert owed(desk, "element", "credit").get(LINK) == credit  # $3,000 a link


def test_a_stored_order_reads_its_waivers_from_the_tariff_of_its_order_date():
    metro = pure.without_provision(pure.tariff("ok-csme"), "2013-03-01", "steps-up")
    desk = desk_with(metro, "connection/10m x3", term_months=36, in_service="2013-01-01")
    place(desk, "2013-02-01", change("connection/10m x0", "connection/100m x3"), effective_on="2014-01-01")
    upgrade(desk)
    place(desk, "2013-07-01", change("connection/10m x4"))
    # Three ports step up by B.14, and the fourth is given up with 24 months left.
    assert owed(desk, "day", "termination") == {"2014-01-01": 585 * 24}


@pytest.mark.parametrize(("offering", "termination"), [("ar-selectdata", {}), ("ok-selectdata", {"termination": 7210})])
def test_a_stored_move_moves_by_the_tariffs_provision_for_it(offering, termination):
    desk = desk_with(offering, CONTROL, term_months=36)
    place(desk, "2012-06-01", move(), effective_on="2013-01-01")
    upgrade(desk)
    place(desk, "2012-07-01", change("calling-line-id"))
    # The feature is installed and then moved, at $100 each time.
    assert owed(desk, "kind") == {"nonrecurring": 1500 + 10 + 2 * 100, **termination}


@pytest.fixture
def new_package():
    """A booked renewal whose only charge is the fee for its change of package, $14.50 by Missouri L.4."""
    desk = desk_with("mo-digiline", INTERFACE, "usage-package/a", term_months=12, in_service="2010-01-01")
    place(desk, "2010-06-01", renew(12, "usage-package/a x0", "usage-package/b"))
    return desk


def test_the_fee_of_a_stored_order_falls_when_another_order_voids_it(new_package):
    upgrade(new_package)
    assert costs(new_package.order([convert(24)], "2010-07-01")) == {"nonrecurring": Decimal("-14.50")}
    new_package.void(new_package.last_order)
    assert owed(new_package, "day") == {"2011-01-01": Decimal("14.50")}


def test_upgrading_does_not_take_back_the_fee_of_an_order_that_was_void_already(new_package):
    place(new_package, "2010-07-01", convert(24))
    upgrade(new_package)
    assert owed(new_package, "day") == {"2011-01-01": Decimal("14.50")}


def set_by_staff(element, amount):
    return [{"service": "S1", "element": element, "amount": amount, "reason": "Agreed"}]


@pytest.mark.parametrize(("agreed", "quantity", "amount"), [(5000, 1, 1400), (5000, 3, 8600), (3000, 1, None)])
def test_an_amount_that_staff_set_moves_by_the_difference_and_never_becomes_a_credit(links, agreed, quantity, amount):
    place(links, "2013-01-01", change(f"{LINK} x0"), effective_on="2014-01-01", overrides=set_by_staff(LINK, agreed))
    place(links, "2013-07-01", change(f"{LINK} x{quantity}"))
    assert owed(links, "day").get("2014-01-01") == amount  # $3,600 less or more for one link.


def test_an_amount_that_staff_set_replaces_that_orders_charge_and_no_other():
    desk = desk_with("ar-selectdata", CONTROL)
    first = place(desk, "2013-01-01", change(LINK, "calling-line-id"), overrides=set_by_staff(LINK, 10))
    second = place(desk, "2013-01-01", change(f"{LINK} x2"))
    assert owed(desk, "order_id") == {first: 10 + 100, second: 5000}


def test_an_amount_that_staff_set_for_an_item_leaves_its_credit_alone():
    desk = Desk()
    place(desk, "2013-03-01", install("ar-selectdata", CONTROL, LINK))
    quote = desk.quote([convert(12, f"{LINK} x2")], "2013-04-10", overrides=set_by_staff(LINK, 10))
    assert costs(quote) == {"nonrecurring": 10, "credit": -2 * 3000}
