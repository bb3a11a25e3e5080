"""The day on which each item of an order starts: at once, or with the next billing period."""

from dataclasses import replace

import pytest

from tests import pure
from tests.orders.asking import (
    INTERFACE,
    change,
    convert,
    desk_with,
    held,
    install,
    owed,
    place,
    refused,
    renew,
    transfer,
)
from tests.pure_orders import Desk

FLAT, A, B, C = "flat-b-channel", "usage-package/a", "usage-package/b", "usage-package/c"
REPORT, PACKET = "detailed-call-report", "packet-b-channel"


def missouri(*items):
    return desk_with("mo-digiline", INTERFACE, *items)


def changes(desk):
    """Each day on which the items change, with the new quantities."""
    found, last = {}, desk.services["S1"].states[0].holding
    for state in desk.services["S1"].states:
        keys = [key for key in {**last, **state.holding} if last.get(key) != state.holding.get(key)]
        if keys:
            found[str(state.days.start)] = {str(key): state.holding.get(key, 0) for key in keys}
        last = state.holding
    return found


@pytest.mark.parametrize(
    ("ordered_on", "effective_on", "starts"),
    [
        ("2013-03-10", "2013-03-10", "2013-04-01"),
        ("2013-03-01", "2013-03-01", "2013-04-01"),
        ("2013-02-28", "2013-03-01", "2013-03-01"),
        ("2013-02-28", "2013-03-02", "2013-04-01"),
    ],
)
def test_a_change_of_plan_starts_with_the_first_period_after_the_order(ordered_on, effective_on, starts):
    desk = missouri(A)
    place(desk, ordered_on, change(f"{A} x0", B), effective_on=effective_on)
    assert changes(desk) == {starts: {A: 0, B: 1}}  # Missouri K.2.b


def test_a_change_of_plan_that_goes_with_a_transfer_waits_for_the_buyers_period():
    desk = missouri(A)
    desk.customers["A2"] = replace(desk.customers["A2"], cycle_day=15)
    place(desk, "2013-01-01", change(f"{A} x0", B), effective_on="2013-03-10")
    place(desk, "2013-02-01", transfer())
    assert changes(desk) == {"2013-03-15": {A: 0, B: 1}}


def test_the_period_is_that_of_the_latest_buyer():
    desk = missouri(A)
    desk.customers["A2"] = replace(desk.customers["A2"], cycle_day=15)
    place(desk, "2013-01-01", transfer())
    place(desk, "2013-02-01", transfer("A1"), account="A2")
    place(desk, "2013-03-10", change(f"{A} x0", B))
    assert changes(desk) == {"2013-04-01": {A: 0, B: 1}}


@pytest.mark.parametrize(
    ("had", "items", "expected"),
    [
        # What has nothing to do with the plan starts at once.
        ([A], [f"{A} x0", B, "caller-id"], {"2013-03-10": {"caller-id": 1}, "2013-04-01": {A: 0, B: 1}}),
        # What only the new plan has room for waits with it.
        ([f"{FLAT} x2"], [f"{FLAT} x0", A, PACKET], {"2013-04-01": {FLAT: 0, A: 1, PACKET: 1}}),
        ([FLAT], [f"{FLAT} x0", A, "caller-id x2"], {"2013-04-01": {FLAT: 0, A: 1, "caller-id": 2}}),
        # A second channel is no change of plan.
        ([FLAT], [f"{FLAT} x2"], {"2013-03-10": {FLAT: 2}}),
        ([f"{FLAT} x2"], [FLAT], {"2013-03-10": {FLAT: 1}}),
        # A call report waits to start (L.2), and stops at once.
        ([A], [REPORT, "caller-id"], {"2013-03-10": {"caller-id": 1}, "2013-04-01": {REPORT: 1}}),
        ([A, REPORT], [f"{REPORT} x0"], {"2013-03-10": {REPORT: 0}}),
    ],
)
def test_what_waits_for_the_next_period(had, items, expected):
    desk = missouri(*had)
    place(desk, "2013-03-10", change(*items))
    assert changes(desk) == expected


def test_a_call_report_that_is_installed_with_the_service_runs_from_the_first_day():
    desk = Desk()
    place(desk, "2013-03-10", install("mo-digiline", INTERFACE, A, REPORT, "caller-id x0"))
    assert (held(desk, "2013-03-10"), changes(desk)) == ({INTERFACE: 1, A: 1, REPORT: 1}, {})


def test_a_call_report_can_be_called_off_before_it_starts():
    desk = missouri(A)
    place(desk, "2013-03-10", change(REPORT))
    calling_off = place(desk, "2013-03-20", change(f"{REPORT} x0"))
    assert changes(desk) == {}
    desk.void(calling_off)
    assert changes(desk) == {"2013-04-01": {REPORT: 1}}


def test_a_change_of_mind_replaces_the_plan_that_was_waiting():
    desk = missouri(A)
    place(desk, "2013-03-10", change(f"{A} x0", B))
    assert refused(desk.quote([change(f"{A} x0", B)], "2013-03-15")) == {"invalid"}
    place(desk, "2013-03-20", change(f"{B} x0", A))
    assert changes(desk) == {}


def test_a_new_quantity_replaces_the_one_that_was_waiting():
    desk = missouri(FLAT)
    place(desk, "2013-03-10", change(f"{FLAT} x0", A, "caller-id x2"))
    place(desk, "2013-03-20", change("caller-id x1"))
    assert changes(desk) == {"2013-03-20": {"caller-id": 1}, "2013-04-01": {FLAT: 0, A: 1}}


def test_one_flat_rate_for_another_is_no_change_of_plan():
    desk = desk_with("tx-digiline", INTERFACE, FLAT)
    place(desk, "2013-03-10", change(f"{FLAT} x0", "ems-b-channel/tier-1"))
    assert list(changes(desk)) == ["2013-03-10"]


def test_a_link_and_its_feature_go_at_once_though_the_package_waits():
    link = "communication-link/option-2"
    desk = desk_with("ar-selectvideo", "control-link/option-2", link, A, "calling-line-id x2", term_months=12)
    place(desk, "2012-03-10", change(f"{A} x0", B, f"{link} x0", "calling-line-id x1"))
    assert changes(desk)["2012-03-10"] == {link: 0, "calling-line-id": 1}


def video(**facts):
    return desk_with("ar-selectvideo", "control-link/option-2", A, term_months=12, **facts)


def test_a_link_need_not_wait_for_a_change_of_package():
    desk = video()
    place(desk, "2012-03-10", change(f"{A} x0", B, "communication-link/option-2"))
    assert changes(desk)["2012-03-10"] == {"communication-link/option-2": 1}
    assert changes(desk)["2012-04-01"] == {A: 0, B: 1}


def test_a_link_of_the_new_option_waits_for_it_and_is_installed_then():
    desk = video()
    line = change("control-link/option-2 x0", f"{A} x0", "control-link/option-1", "communication-link/option-1")
    number = place(desk, "2012-03-10", line)
    place(desk, "2012-03-15", change("calling-line-id"))
    assert list(changes(desk)) == ["2012-03-15", "2012-04-01"]
    assert (owed(desk, "day")["2012-04-01"], owed(desk, "order_id")[number]) == (2000, 2000 + 6.25)


def test_a_change_of_plan_that_comes_with_a_renewal_starts_with_the_new_term():
    desk = video(in_service="2012-01-15")
    place(desk, "2012-10-01", renew(12, f"{A} x0", B))
    assert changes(desk)["2013-01-15"] == {A: 0, B: 1}


def test_a_change_of_plan_that_comes_with_a_conversion_waits_for_the_period():
    desk = video(in_service="2012-01-15")
    place(desk, "2013-01-14", convert(12, f"{A} x0", B))
    assert changes(desk)["2013-02-01"] == {A: 0, B: 1}


def test_an_order_on_institutional_links_means_the_institutional_feature():
    desk = Desk(pure.service("ar-selectvideo", "control-link/emg", "calling-line-id/emg"), tags=["medical"])
    place(desk, "2013-03-10", change("calling-line-id x0", "backup-d-channel", "communication-link/emg"))
    expected = {"calling-line-id/emg": 0, "backup-d-channel/emg": 1, "communication-link/emg": 1}
    assert changes(desk) == {"2013-03-10": expected}  # Arkansas Q.5
