"""A booking keeps the provisions under which it was accepted, and survives being stored as JSON."""

import pytest
from pydantic import TypeAdapter

from orders.timeline.booking import Booking, rules_to_keep
from tests import pure
from tests.orders.asking import CONTROL, change, desk_with, disconnect, move, owed, place


def test_a_booking_is_the_same_after_being_stored():
    tariff = pure.with_provision(pure.tariff("ok-csme"), "2012-01-01", "move", note="For staff.")
    desk = desk_with(tariff, "connection/10m", term_months=36)
    place(desk, "2013-01-01", move("connection/10m x0", "connection/1g"))
    [booking] = desk.services["S1"].bookings
    adapter = TypeAdapter(Booking)
    stored = adapter.dump_python(booking, mode="json")
    assert stored["quantities"] == {"connection/10m": 0, "connection/1g": 1}
    [rule] = [rule for rule in stored["rules"] if rule["kind"] == "move"]
    assert (rule["paragraph"], rule["one_at_a_time"]) == ("F.7", True)
    assert not {"note", "office"} & rule.keys()  # Neither staff's notes nor defaults are stored.
    assert adapter.dump_python(adapter.validate_python(stored), mode="json") == stored


def test_only_the_provisions_that_decide_waivers_are_kept():
    kept = {rule.code for rule in rules_to_keep(pure.tariff("ok-selectdata"), pure.day("2013-01-01"))}
    assert kept >= {"switching-carrier", "conversion-credit", "mid-term-conversion", "move-in-office", "replaced"}
    assert not kept & {"termination", "transfer", "suspension", "minimum-month"}


@pytest.mark.parametrize(("before_the_order", "charges"), [(True, {"termination": 7200}), (False, {})])
def test_a_waiver_that_is_withdrawn_after_acceptance_stands_even_if_back_dated(before_the_order, charges):
    desk = desk_with("ar-selectdata", CONTROL, term_months=36)
    revised = pure.without_provision(desk.catalog["ar-selectdata"], "2012-06-01", "replaced")
    if before_the_order:
        desk.revise(revised)
    place(desk, "2013-01-01", disconnect(replaced_by={"term_months": 24, "kbps": 1544}))
    desk.revise(revised)
    assert owed(desk, "kind") == charges  # 50% × $600 × 24


def test_with_no_provision_a_move_costs_installation_and_the_term_goes_on():
    tariff = pure.without_provision(pure.tariff("ok-csme"), "2012-01-01", "move")
    desk = desk_with(tariff, "connection/10m", term_months=36)
    place(desk, "2013-01-01", move())
    assert owed(desk, "kind") == {"nonrecurring": 1600}


def test_only_a_move_is_a_free_move():
    desk = desk_with("tx-digiline", "basic-rate-interface", "flat-b-channel")
    place(desk, "2013-01-01", change("caller-id", required_by_carrier=True), move(required_by_carrier=True))
    timeline = desk.services["S1"]
    free = {booking.action: booking.is_free_move(timeline.tariff) for booking in timeline.bookings}
    assert free == {"change": False, "move": True}
