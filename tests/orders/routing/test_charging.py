"""What a routing plan costs each month, and what changing it costs once (Oklahoma IntelliNumber, C and D)."""

import pytest

from orders.routing.charging import established, plan_charges, plan_elements, quantities, work
from tests.orders.routing.plans import (
    EAST,
    NORTH,
    SOUTH,
    A,
    B,
    C,
    D,
    area,
    at,
    nights,
    plan,
    routing_rule,
    slot,
    special,
)
from tests.pure import day, tariff

HALVES, MOSTLY_C = f"{C} 50%, {D} 50%", f"{C} 70%, {D} 30%"
JULY_4, CHRISTMAS = "2026-07-04", "2026-12-25"
SHARED_NORTH = area("North", "73102 73103", HALVES)
LONG_NORTH = area("North", "73102-1 73103", A)


def dollars(counts, column):
    """Each element's count at its price in one column of the sheet."""
    sheet = tariff("ok-intellinumber")
    return {str(key): count * getattr(sheet.rate(key, 0, day("2026-03-01")), column) for key, count in counts.items()}


def one_time(old, new):
    """The service charges for the options that are set up, and for all other work on the plan."""
    rule = routing_rule()
    return dollars(established(old, new, rule), "nonrecurring_first") | dollars(
        work(old, new, rule), "nonrecurring_first"
    )


def one_time_for_options(old, new):
    return one_time(plan(NORTH, SOUTH, options=old), plan(NORTH, SOUTH, options=new))


def test_a_plan_sets_five_monthly_quantities_and_brings_six_kinds_of_work():
    monthly = "trade-area shared-trade-area time-routing date-routing allocation-routing"
    once = "logic-change zip-reload zip-mapping zip-change-9-digit zip-change-5-digit zip-refresh"
    assert sorted(map(str, plan_elements(routing_rule()))) == sorted(monthly.split())
    assert sorted(map(str, plan_charges(routing_rule()))) == sorted(once.split())


def test_a_plain_plan_pays_for_its_trade_areas_and_for_no_option():
    assert dollars(quantities(plan(NORTH, SOUTH), routing_rule()), "monthly") == {
        "trade-area": 2 * 323,
        "shared-trade-area": 0,
        "time-routing": 0,
        "date-routing": 0,
        "allocation-routing": 0,
    }


def test_an_option_is_paid_once_for_each_number_that_has_it_however_many_entries_it_has():
    options = [
        nights("number", HALVES, special(JULY_4, MOSTLY_C), special(CHRISTMAS, C)),
        nights(B, C),
        nights(C, D),
        at("default", special(JULY_4, HALVES)),
    ]
    routing = plan(SHARED_NORTH, SOUTH, area("East", "73110", MOSTLY_C), options=options)
    assert dollars(quantities(routing, routing_rule()), "monthly") == {
        "trade-area": 3 * 323,
        "shared-trade-area": 2 * 10,
        "time-routing": 3 * 323,
        "date-routing": 2 * 8,
        "allocation-routing": 2 * 5,
    }


@pytest.mark.parametrize(
    ("areas", "charges"),
    [
        pytest.param([SOUTH, NORTH], {}, id="nothing changed"),
        pytest.param([NORTH | {"name": "Uptown"}, SOUTH], {}, id="renamed"),
        pytest.param([NORTH, SOUTH, EAST], {"zip-reload": 25}, id="added"),
        pytest.param([NORTH], {"zip-reload": 25}, id="dropped"),
        pytest.param([NORTH, EAST], {"zip-reload": 25}, id="one for another"),
        pytest.param([NORTH, area("South", "73160", C)], {"zip-reload": 25}, id="a new destination"),
        pytest.param([NORTH, area("Moore", "73160", C)], {"zip-reload": 25}, id="renamed with a new destination"),
        pytest.param(
            [NORTH, area("South", "73160 73170", B)], {"zip-reload": 25, "zip-change-5-digit": 20}, id="grown"
        ),
        pytest.param(
            [area("North", "73102", A), area("South", "73103 73160", D), EAST],
            {"zip-reload": 25, "zip-change-5-digit": 2 * 20},
            id="a ZIP code moved, and more",
        ),
        pytest.param(
            [area("North", "73102", A), SOUTH, area("Uptown", "73103", A)],
            {"zip-reload": 25, "zip-change-5-digit": 20},
            id="divided",
        ),
        pytest.param(
            [area("North", "73104", A), SOUTH, NORTH | {"name": "Uptown"}],
            {"zip-reload": 25, "zip-change-5-digit": 20},
            id="its ZIP codes given to a new area",
        ),
    ],
)
def test_a_change_of_trade_areas_costs_one_reload_and_a_mapping_change_for_each_that_is_remapped(areas, charges):
    assert one_time(plan(NORTH, SOUTH), plan(*areas)) == charges


def test_a_new_default_number_costs_a_reload():
    assert one_time(plan(NORTH), plan(NORTH, default=C)) == {"zip-reload": 25}


def test_the_first_long_zip_code_costs_mapping_for_every_area_in_place_of_mapping_changes():
    assert one_time(plan(NORTH, SOUTH), plan(LONG_NORTH, SOUTH, EAST)) == {"zip-reload": 25, "zip-mapping": 3 * 75}


@pytest.mark.parametrize(
    ("areas", "remapped"),
    [
        pytest.param([area("North", "73102-2", A), area("South", "73170", B)], 2, id="both areas"),
        pytest.param([LONG_NORTH, area("South", "73170", B)], 1, id="an area of five digits"),
        pytest.param([NORTH, SOUTH], 1, id="back to five digits"),
    ],
)
def test_a_plan_with_long_zip_codes_pays_the_higher_mapping_change(areas, remapped):
    assert one_time(plan(LONG_NORTH, SOUTH), plan(*areas)) == {"zip-reload": 25, "zip-change-9-digit": remapped * 61}


def test_a_first_plan_pays_for_mapping_only_if_it_has_long_zip_codes():
    assert work(None, plan(NORTH, SOUTH), routing_rule()) == {}
    assert dollars(work(None, plan(LONG_NORTH, SOUTH), routing_rule()), "nonrecurring_first") == {"zip-mapping": 2 * 75}


@pytest.mark.parametrize(
    ("old", "new", "charges"),
    [
        pytest.param(NORTH, SHARED_NORTH, {"shared-trade-area": 25, "zip-reload": 25}, id="shared"),
        pytest.param(SHARED_NORTH, NORTH, {"zip-reload": 25}, id="no longer shared"),
        pytest.param(SHARED_NORTH, SHARED_NORTH, {}, id="left alone"),
        pytest.param(SHARED_NORTH, SHARED_NORTH | {"name": "Uptown"}, {}, id="renamed"),
        pytest.param(SHARED_NORTH, area("North", "73102 73103", MOSTLY_C), {"logic-change": 12}, id="new percentages"),
        pytest.param(SHARED_NORTH, area("Uptown", "73102 73103", MOSTLY_C), {"logic-change": 12}, id="both"),
        pytest.param(
            SHARED_NORTH, area("East", "73110", HALVES), {"shared-trade-area": 25, "zip-reload": 25}, id="another"
        ),
    ],
)
def test_a_shared_trade_area_is_an_option_with_its_own_service_charge(old, new, charges):
    assert one_time(plan(old, SOUTH), plan(new, SOUTH)) == charges


def test_each_new_shared_trade_area_pays_the_service_charge():
    new = plan(NORTH, area("East", "73110", HALVES), area("West", "73127", HALVES))
    assert one_time(plan(NORTH), new) == {"shared-trade-area": 2 * 25, "zip-reload": 25}


@pytest.mark.parametrize(
    ("old", "new", "charges"),
    [
        pytest.param(
            [],
            [nights(A, HALVES, special(JULY_4, C)), nights(B, C)],
            {"time-routing": 2 * 12, "date-routing": 12, "allocation-routing": 12},
            id="set up",
        ),
        pytest.param([nights(A, C)], [nights(A, C), nights(B, C)], {"time-routing": 12}, id="on a further number"),
        pytest.param([nights(A, C)], [nights(B, C)], {"time-routing": 12}, id="moved to another number"),
        pytest.param([nights(A, HALVES, special(JULY_4, C))], [], {}, id="given up"),
    ],
)
def test_an_option_pays_its_service_charge_at_each_number_that_did_not_have_it(old, new, charges):
    assert one_time_for_options(old, new) == charges


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param(nights(A, C), nights(A, C, opens="8:00"), id="other hours"),
        pytest.param(nights(A, C), nights(A, D), id="another destination at night"),
        pytest.param(nights(A, C), nights(A, D, opens="8:00"), id="both"),
        pytest.param(nights(A, HALVES), nights(A, MOSTLY_C), id="other percentages at night"),
        pytest.param(nights(A, HALVES), nights(A, HALVES, opens="8:00"), id="other hours for an allocation"),
        pytest.param(at(A, special(JULY_4, C)), at(A, special(JULY_4, D)), id="another destination on a date"),
        pytest.param(at(A, special(JULY_4, C)), at(A, special(CHRISTMAS, C)), id="another date"),
        pytest.param(
            at(A, special(JULY_4, HALVES)), at(A, special(JULY_4, MOSTLY_C)), id="other percentages on a date"
        ),
    ],
)
def test_changing_one_option_at_one_number_is_one_logic_change(old, new):
    assert one_time_for_options([old], [new]) == {"logic-change": 12}


def test_logic_changes_are_counted_for_each_option_at_each_number():
    """The first branch changes its schedule, its allocation and its dates, and the second its schedule."""
    old = [nights(A, HALVES, special(JULY_4, C)), nights(B, C)]
    new = [nights(A, MOSTLY_C, special(JULY_4, C), special(CHRISTMAS, C), opens="8:00"), nights(B, D)]
    assert one_time_for_options(old, new) == {"logic-change": 4 * 12}


def test_writing_the_same_week_another_way_is_free():
    office_hours = [slot("mon-fri 9:00 12:00"), slot("mon-fri 12:00 17:00")]
    closed = [slot("mon-fri 0:00 9:00", C), slot("mon-fri 17:00 24:00", C), slot("sat-sun", C)]
    assert one_time_for_options([nights(A, C)], [at(A, *closed, *office_hours)]) == {}


def test_kinds_of_work_that_a_provision_charges_as_one_element_are_added_up():
    """A mapping change, a reload and a logic change, all at the reload's $25."""
    rule = routing_rule().model_copy(update={"short_change": "zip-reload", "logic_change": "zip-reload"})
    old = plan(NORTH, options=[nights(A, C)])
    new = plan(area("North", "73102", A), options=[nights(A, D)])
    assert dollars(work(old, new, rule), "nonrecurring_first") == {"zip-reload": 3 * 25}
