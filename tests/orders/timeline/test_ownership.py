"""The days on which an account owns a service, and what a seller may know of it afterwards."""

from dataclasses import replace

import pytest

from common.periods import BEGINNING, FOREVER
from orders.timeline.booking import Booking
from orders.timeline.charge_basis import Fixed
from orders.timeline.facts import ChargeFact, DeferralFact, SuspensionFact, TenureFact
from orders.timeline.ownership import ALWAYS, days_owned, ownership_on, until_transfer
from tariffs.keys import Key
from tests import pure
from tests.pure import day, period

EVE, SOLD = "2013-05-31", "2013-06-01"


@pytest.fixture
def line():
    return pure.service("mo-digiline", "basic-rate-interface", "flat-b-channel")


@pytest.fixture
def bought_back(line):
    moved = pure.transferred(line, "2012-06-01", 1, "Elm St")
    return pure.transferred(pure.transferred(moved, SOLD, 2, "Elm St"), "2014-01-01", 1, "Elm St")


def test_a_transfer_breaks_an_owners_days_and_a_move_does_not(bought_back):
    assert days_owned(bought_back, 1) == [period(BEGINNING, SOLD), period("2014-01-01", FOREVER)]
    assert days_owned(bought_back, 2) == [period(SOLD, "2014-01-01")]
    assert days_owned(bought_back, 3) == []


def test_a_move_after_buying_a_service_back_continues_the_second_run(bought_back):
    moved = pure.transferred(pure.transferred(bought_back, "2014-02-01", 1, "Oak St"), "2014-03-01", 2, "Oak St")
    assert days_owned(moved, 1) == [period(BEGINNING, SOLD), period("2014-01-01", "2014-03-01")]


def test_an_owner_of_no_days_has_none(line):
    passed_on = pure.transferred(pure.transferred(line, SOLD, 2), SOLD, 3)
    assert (days_owned(passed_on, 2), days_owned(passed_on, 3)) == ([], [period(SOLD, FOREVER)])


@pytest.mark.parametrize(
    ("on", "start", "end"), [(EVE, BEGINNING, SOLD), (SOLD, SOLD, "2014-01-01"), ("2014-01-01", "2014-01-01", FOREVER)]
)
def test_a_day_belongs_to_one_run_of_ownership(bought_back, on, start, end):
    assert ownership_on(bought_back, day(on)) == period(start, end)


def test_a_service_that_was_never_sold_is_known_whole(line):
    assert ownership_on(line, day(SOLD)) == ALWAYS
    assert until_transfer(line, ALWAYS) is line


def as_seller(timeline):
    sold = pure.transferred(timeline, SOLD, 2, "Elm St")
    return until_transfer(sold, ownership_on(sold, day(EVE)))


def test_a_seller_knows_of_the_transfer_and_not_of_the_buyers_site(line):
    moved = pure.transferred(line, "2012-06-01", 1, "Oak St")
    assert as_seller(moved).tenures == (*moved.tenures, TenureFact(day(SOLD), 2, "Oak St"))


@pytest.mark.parametrize(("on", "known"), [(EVE, True), (SOLD, False)])
def test_a_seller_knows_what_began_before_the_transfer(line, on, known):
    busy = pure.with_discount(pure.with_term(pure.with_items(line, on, "caller-id"), on, 12), 10, on)
    busy = pure.with_facts(
        busy,
        charges=[ChargeFact(day(on), 1, "nonrecurring", Key("move", ""), "Move", "", Fixed(100, ""))],
        deferrals=[DeferralFact(day(on), 12, 1)],
        suspensions=[SuspensionFact(day(on))],
        bookings=[Booking(9, "suspend", day(on), day(on), 1, 1)],
    )
    assert replace(as_seller(busy), tenures=line.tenures) == (busy if known else line)


@pytest.mark.parametrize(("on", "known"), [(EVE, EVE), (SOLD, None)])
def test_a_seller_knows_what_ended_before_the_transfer(line, on, known):
    start, end = day("2013-01-01"), day(on)
    ended = pure.disconnected(pure.with_term(line, start, 12).without_terms_from(end), end)
    ended = pure.with_facts(
        ended, deferrals=[DeferralFact(start, 12, 1, settled_on=end)], suspensions=[SuspensionFact(start, end)]
    )
    seen = as_seller(ended)
    ends = [seen.disconnected_on, seen.terms[0].cut_short_on, seen.deferrals[0].settled_on, seen.suspensions[0].ends_on]
    assert ends == [day(known)] * 4
