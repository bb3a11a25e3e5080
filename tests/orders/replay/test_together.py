"""What one service's orders learn from the account's other services on the same day."""

import pytest

from tests import pure
from tests.orders.asking import CONTROL, disconnect, install, move, owed, place, term
from tests.pure_orders import Desk

OWED = {"termination": 14040, "nonrecurring": 1600}  # 50% × $1,170 × 24, by CSME F.7


def port(id, **more):
    return pure.service("ok-csme", "connection/10m", term_months=36, id=id, **more)


def test_a_second_move_ends_the_first_ones_term_until_it_is_voided():
    desk = Desk(port(1), port(2))
    place(desk, "2013-01-01", move())
    second = place(desk, "2013-01-01", move(service="S2"))
    assert (owed(desk, "kind"), owed(desk, "kind", service="S2")) == (OWED, OWED)
    assert term(desk, "2013-01-01") == term(desk, "2013-01-01", "S2") == (36, "2013-01-01")
    desk.void(second)
    assert (owed(desk, "kind"), term(desk, "2013-01-01")) == ({"nonrecurring": 1600}, (36, "2012-01-01"))


@pytest.mark.parametrize("other", ["day", "account", "offering"])
def test_a_location_moves_alone_if_the_other_move_is_of_another(other):
    second = (
        pure.service("ar-selectdata", CONTROL, id=2)
        if other == "offering"
        else port(2, account=2 if other == "account" else 1)
    )
    desk = Desk(port(1), second)
    date, account = "2013-01-02" if other == "day" else "2013-01-01", "A2" if other == "account" else "A1"
    place(desk, date, move(service="S2"), account=account)
    place(desk, "2013-01-01", move())
    assert (owed(desk, "kind"), term(desk, "2013-01-01")) == ({"nonrecurring": 1600}, (36, "2012-01-01"))


SELECTDATA = install("ar-selectdata", CONTROL, service="S2")


@pytest.fixture
def video():
    return Desk(pure.service("ar-selectvideo", "control-link/option-1", term_months=36))


def test_a_replacement_that_is_ordered_later_waives_the_charge_until_it_is_voided(video):
    place(video, "2012-12-01", disconnect(), effective_on="2013-01-01")
    replacing = place(video, "2012-12-10", SELECTDATA, effective_on="2013-01-01")
    assert owed(video, "kind") == {}  # Arkansas P.8
    video.void(replacing)
    assert owed(video, "kind") == {"termination": 7200}  # 50% × $600 × 24


@pytest.mark.parametrize(("date", "account"), [("2012-12-31", "A1"), ("2013-01-01", "A2")])
def test_a_service_of_another_day_or_account_replaces_nothing(video, date, account):
    place(video, date, SELECTDATA, account=account)
    place(video, "2013-01-01", disconnect())
    assert owed(video, "kind") == {"termination": 7200}


def test_a_waiver_stands_when_the_account_orders_on_another_day(video):
    place(video, "2013-01-01", disconnect(), SELECTDATA)
    del video.services["S2"]  # The order that follows does not read it.
    place(video, "2012-06-01", {"action": "change", "items": ["calling-line-id"]})
    assert owed(video, "kind") == {"nonrecurring": 100}
