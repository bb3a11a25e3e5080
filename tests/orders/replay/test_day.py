"""The terms, owners, discounts, suspensions and balances that follow from a day's orders."""

from dataclasses import replace
from decimal import Decimal

import pytest

from common.periods import FOREVER
from orders.replay.service import replay
from orders.timeline.facts import TenureFact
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
    refused,
    renew,
    state,
    term,
    transfer,
)
from tests.pure_orders import Desk

PAYOFF = {"action": "payoff"}


def test_a_service_starts_and_is_billed_from_its_installations_day():
    desk = Desk()
    place(desk, "2013-01-01", install("ar-selectdata", CONTROL), effective_on="2013-02-10")
    timeline, first_day = desk.services["S1"], pure.day("2013-02-10")
    assert (timeline.in_service, timeline.bill_from) == (first_day, first_day)
    assert timeline.tenures == (TenureFact(first_day, 1, "Main St"),)


def test_an_installation_that_is_put_off_takes_its_items_and_its_term_along():
    desk = Desk()
    place(desk, "2013-01-01", install("ar-selectdata", CONTROL, months=12))
    [booking], later = desk.services["S1"].bookings, pure.day("2013-02-10")
    timeline = replay(desk.services["S1"], [replace(booking, day=later)]).timeline
    assert (timeline.in_service, timeline.bill_from, timeline.tenures[0].day) == (later, later, later)
    assert ([fact.day for fact in timeline.items], [fact.starts_on for fact in timeline.terms]) == ([later], [later])


def test_a_move_and_a_transfer_on_one_day_make_one_change_of_hands():
    desk = desk_with("ar-selectdata", CONTROL)
    place(desk, "2013-01-01", move(), transfer())
    assert desk.services["S1"].tenures[1:] == (TenureFact(pure.day("2013-01-01"), 2, "Elm St"),)


@pytest.mark.parametrize(
    ("line", "running"),
    [
        (move(), (36, "2013-01-01")),  # Arkansas G.1
        (move(months=36), (36, "2013-01-01")),
        (move(months=12), (12, "2013-01-01")),
        (move(months=0), None),
        (move(same_office=True), (36, "2012-01-01")),
        (move(same_office=True, months=36), (36, "2012-01-01")),
    ],
)
def test_only_a_move_to_another_office_starts_the_term_again(line, running):
    desk = desk_with("ar-selectdata", CONTROL, term_months=36)
    place(desk, "2013-01-01", line)
    assert term(desk, "2013-01-01") == running


@pytest.mark.parametrize(("date", "running"), [("2014-12-31", (36, "2014-12-31")), ("2015-01-01", None)])
def test_a_move_after_the_terms_last_day_starts_no_term(date, running):
    desk = desk_with("ar-selectdata", CONTROL, term_months=36)
    place(desk, "2014-01-01", move(), effective_on=date)
    assert term(desk, date) == running


def test_a_move_that_names_month_to_month_does_not_undo_that_days_conversion():
    desk = desk_with("ar-selectdata", CONTROL)
    place(desk, "2013-01-01", convert(12), move(months=0))
    assert term(desk, "2013-01-01") == (12, "2013-01-01")


@pytest.mark.parametrize(
    ("contract", "expected"),
    [({}, (1000, Decimal("0.12"))), ({"minimum_calls": 500, "discount_rate": "0.06"}, (500, Decimal("0.06")))],
)
def test_a_renewal_keeps_the_call_minimum_unless_it_names_another(contract, expected):
    number = pure.service("ok-intellinumber", "number", "trade-area")
    desk = Desk(pure.with_term(number, "2012-01-01", 12, minimum_calls=1000, discount_rate="0.12"))
    place(desk, "2012-10-01", renew(12, **contract))
    renewed = state(desk, "2013-01-01").term
    assert (renewed.minimum_calls, renewed.discount_rate) == expected


# Discounts

EMS = {"plan": "ems-discount", "months": 12, "competing_offer": True, "renewable": True}


def e_rate(percent, **more):
    return change(discount={"plan": "e-rate", "percent": percent, **more})


def ending(plan):
    return change(discount={"plan": plan, "end": True})


def percents(desk, *dates):
    return [sum(discount.percent for discount in state(desk, date).discounts) for date in dates]


@pytest.fixture
def texas():
    line = pure.service("tx-digiline", INTERFACE, "ems-b-channel/tier-1", in_service="2005-01-01")
    return Desk(line, tags=["e-rate"])


def test_a_new_grant_takes_the_place_of_the_old(texas):
    place(texas, "2006-01-01", e_rate(40))
    regrant = place(texas, "2006-06-01", e_rate(60))
    assert percents(texas, "2005-12-31", "2006-05-31", "2006-06-01") == [0, 40, 60]
    texas.void(regrant)
    [grant] = texas.services["S1"].discounts
    assert (grant.percent, grant.ends_on, grant.stopped_on, grant.agreed_until) == (40, FOREVER, None, None)


def test_a_grant_that_has_ended_keeps_its_last_day(texas):
    place(texas, "2006-01-01", e_rate(40, months=2))
    place(texas, "2006-06-01", e_rate(60))
    assert percents(texas, "2006-02-28", "2006-03-01", "2006-06-01") == [40, 0, 60]


def test_voiding_a_later_order_does_not_bring_back_a_grant_that_was_ended(texas):
    place(texas, "2006-01-01", e_rate(40))
    place(texas, "2006-06-01", ending("e-rate"))
    texas.void(place(texas, "2006-06-02", change("caller-id")))
    assert percents(texas, "2006-05-31", "2006-06-01") == [40, 0]


@pytest.mark.parametrize(
    ("date", "expected"), [("2006-12-31", [25, 0, 0]), ("2007-01-01", [25, 0, 0]), ("2007-01-02", [25, 25, 0])]
)
def test_ending_a_commitment_stops_only_the_renewals_that_have_not_begun(texas, date, expected):
    place(texas, "2006-01-01", change(discount=EMS))
    assert costs(texas.order([ending("ems-discount")], date)) == {}
    assert percents(texas, "2006-12-31", "2007-12-31", "2008-01-01") == expected


def test_a_commitment_goes_with_the_service_and_a_grant_does_not(texas):
    granted = texas.copy()
    place(texas, "2006-01-01", change(discount=EMS))
    place(granted, "2006-01-01", e_rate(40))
    for desk in (texas, granted):
        place(desk, "2006-06-01", transfer())
    assert percents(texas, "2006-06-01", "2007-06-01") == [25, 25]
    assert percents(granted, "2006-05-31", "2006-06-01") == [40, 0]


@pytest.mark.parametrize(("line", "percent"), [(e_rate(40), 0), (change(discount=EMS), 25)])
def test_of_a_sellers_booked_discounts_only_a_commitment_starts_for_the_buyer(texas, line, percent):
    place(texas, "2006-01-01", line | {"items": ["caller-id"]}, effective_on="2006-09-01")
    place(texas, "2006-06-01", transfer())
    assert percents(texas, "2006-09-01") == [percent]


def test_a_sellers_booked_ending_does_not_stop_the_buyers_grant(texas):
    place(texas, "2006-01-01", e_rate(40))
    place(texas, "2006-02-01", e_rate(50), effective_on="2006-09-01")
    place(texas, "2006-06-01", transfer())
    place(texas, "2006-07-01", e_rate(60), account="A2")
    assert percents(texas, "2006-09-01") == [60]


def test_a_discount_combines_with_no_other_until_it_has_run_out(texas):
    place(texas, "2006-01-01", e_rate(40, months=2))
    assert refused(texas.quote([change(discount=EMS)], "2006-02-28")) == {"not_eligible"}
    assert refused(texas.quote([change(discount=EMS)], "2006-03-01")) == set()


def test_only_a_discount_that_is_running_can_be_ended(texas):
    place(texas, "2006-01-01", e_rate(40, months=2))
    assert refused(texas.quote([ending("ems-discount")], "2006-02-01")) == {"invalid"}
    assert refused(texas.quote([ending("e-rate")], "2006-03-01")) == {"invalid"}


def test_a_booked_ending_lapses_if_the_discount_is_ended_sooner(texas):
    place(texas, "2006-01-01", e_rate(40))
    later = place(texas, "2006-02-01", ending("e-rate"), effective_on="2006-09-01")
    assert [line.order for line in texas.quote([ending("e-rate")], "2006-03-01").voids] == [later]


def test_terms_and_discounts_keep_their_ids_when_an_earlier_order_is_placed(texas):
    place(texas, "2006-01-01", convert(12), change(discount=EMS), effective_on="2006-09-01")
    stored = texas.services["S1"]
    numbered = tuple(replace(discount, id=number) for number, discount in enumerate(stored.discounts, 1))
    texas.services["S1"] = replace(stored, discounts=numbered)
    place(texas, "2006-02-01", change("caller-id"))
    assert [discount.id for discount in texas.services["S1"].discounts] == [1, 2, 3]
    assert [term.id for term in texas.services["S1"].terms] == [stored.terms[0].id]


# Suspension


def test_a_suspension_runs_until_it_is_restored(texas):
    first = place(texas, "2006-01-01", {"action": "suspend", "for_nonpayment": True})
    place(texas, "2006-01-10", {"action": "restore"})
    second = place(texas, "2006-02-01", {"action": "suspend"})
    restoring = place(texas, "2006-02-10", {"action": "restore"})

    def suspensions():
        facts = texas.services["S1"].suspensions
        return [(str(fact.starts_on), fact.ends_on, fact.for_nonpayment, fact.order_id) for fact in facts]

    earlier = ("2006-01-01", pure.day("2006-01-10"), True, first)
    assert suspensions() == [earlier, ("2006-02-01", pure.day("2006-02-10"), False, second)]
    texas.void(restoring)
    assert suspensions() == [earlier, ("2006-02-01", None, False, second)]
    texas.void(second)
    assert suspensions() == [earlier]


# Deferred charges: $2,000 over 12 months is $175 a month, and a balance of $2,000 ÷ 12 for each month left.


def deferred(offering="ar-selectdata", *items, cycle_day=1):
    desk = Desk(cycle_day=cycle_day)
    place(desk, "2010-01-20", install(offering, *(items or [CONTROL]), months=12), defer_months=12)
    return desk


def settled_on(desk):
    [deferral] = desk.services["S1"].deferrals
    return deferral.settled_on and str(deferral.settled_on)


@pytest.mark.parametrize(
    ("line", "falls_due"),
    [
        (convert(12), True),  # Arkansas P.8
        (move(), True),
        (PAYOFF, True),
        (move(same_office=True), False),
        (change(LINK), False),
    ],
)
def test_what_makes_the_balance_due(line, falls_due):
    desk = deferred()
    quote = desk.order([line], "2010-06-01", effective_on="2010-10-01")
    assert costs(quote).get("installment") == (500 if falls_due else None)
    assert settled_on(desk) == ("2010-10-01" if falls_due else None)
    desk.void(desk.last_order)
    assert owed(desk, "kind") == {"installment": 12 * 175}


def test_a_conversion_that_is_no_termination_lets_the_installments_run_on():
    desk = deferred("ar-selectvideo", "control-link/option-3")
    place(desk, "2010-10-01", convert(12, "control-link/option-3 x0", "control-link/option-1"))
    assert settled_on(desk) is None


def test_a_balance_that_is_paid_off_does_not_fall_due_again():
    desk = deferred()
    place(desk, "2010-06-01", PAYOFF, effective_on="2010-10-01")
    moving = place(desk, "2010-10-02", move())
    assert settled_on(desk) == "2010-10-01"
    desk.void(moving)
    assert settled_on(desk) == "2010-10-01"


@pytest.mark.parametrize(
    ("cycle_day", "last", "too_late"), [(1, "2010-12-01", "2010-12-02"), (25, "2010-11-25", "2010-11-26")]
)
def test_there_is_something_to_pay_off_until_the_last_installments_period_begins(cycle_day, last, too_late):
    desk = deferred(cycle_day=cycle_day)
    assert costs(desk.quote([PAYOFF], "2010-06-01", effective_on=last)) == {"installment": Decimal("166.67")}
    assert refused(desk.quote([PAYOFF], "2010-06-01", effective_on=too_late)) == {"invalid"}


def test_a_conversion_on_the_day_of_installation_leaves_the_installments_alone():
    desk = deferred()
    place(desk, "2010-01-20", convert(12))
    assert settled_on(desk) is None


def test_a_payoff_does_not_take_in_what_is_deferred_on_its_own_day():
    desk = deferred("mo-digiline", INTERFACE, "flat-b-channel")
    place(desk, "2010-10-01", change("caller-id"), defer_months=6)
    place(desk, "2010-06-01", PAYOFF, effective_on="2010-10-01")
    assert [deferral.settled_on for deferral in desk.services["S1"].deferrals] == [pure.day("2010-10-01"), None]


def test_a_booked_payoff_lapses_once_the_balance_falls_due_sooner():
    desk = deferred()
    payoff = place(desk, "2010-06-01", PAYOFF, effective_on="2010-10-01")
    assert [line.order for line in desk.quote([move()], "2010-07-01").voids] == [payoff]


def test_a_disconnect_ends_the_term_on_its_day():
    desk = desk_with("ar-selectdata", CONTROL, term_months=36)
    place(desk, "2013-01-01", disconnect())
    assert [str(fact.ends_on) for fact in desk.services["S1"].terms] == ["2013-01-01"]
