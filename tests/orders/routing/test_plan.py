"""The parts of a routing plan, and which of them applies when (Oklahoma IntelliNumber, A)."""

import pytest

from orders.routing.plan import Plan, Share, show_split
from tests.orders.routing.plans import NORTH, SOUTH, A, B, C, area, at, nights, plan, slot, special
from tests.pure import day

HOUR = 60
MON, TUE, WED, THU, FRI, SAT, SUN, WEEK = (days * 24 * HOUR for days in range(8))


def read(place):
    [options] = plan(NORTH, options=[place]).options
    return options


@pytest.mark.parametrize(
    ("written", "place", "title"),
    [
        ("Number", "number", "the main number"),
        ("DEFAULT", "default", "the default number"),
        ("(405) 555-0101", "4055550101", "405-555-0101"),
    ],
)
def test_options_are_at_the_number_the_default_or_a_destination(written, place, title):
    options = plan(NORTH, options=[at(written)]).options_at[place]
    assert (options.at, options.title) == (place, title)


def test_options_are_nowhere_else():
    with pytest.raises(ValueError, match="'North' is not a telephone number"):
        read(at("North"))


def test_the_order_of_zip_codes_and_destinations_makes_no_other_plan():
    tidy = plan(area("North", "02134 73102", f"{A} 60%, {B} 40%"))
    untidy = plan(area("North", "73102 2134 73102", f"{B} 40%, {A} 60%"))
    assert untidy == tidy
    assert untidy.areas[0].zips == ("02134", "73102")
    assert show_split(untidy.areas[0].destinations) == "405-555-0101 60%, 405-555-0102 40%"


def test_a_destination_that_takes_every_call_is_shown_without_a_percentage():
    assert show_split((Share(number=A),)) == "405-555-0101"


@pytest.mark.parametrize("percent", [0, 101, 50.5])
def test_a_percentage_is_a_whole_number_from_1_to_100(percent):
    with pytest.raises(ValueError, match="percent"):
        Share(number=A, percent=percent)


def test_a_plan_is_the_same_after_it_has_been_stored_as_json():
    original = plan(NORTH, SOUTH, options=[nights(A, f"{B} 60%, {C} 40%", special("2026-07-04", C))])
    assert Plan.model_validate_json(original.model_dump_json()) == original


@pytest.mark.parametrize(("zips", "long"), [("73160 73161", False), ("73160 73161-1", True)])
def test_one_zip_code_of_six_digits_makes_a_plan_of_long_ones(zips, long):
    routing = plan(NORTH, area("South", zips, B))
    assert routing.has_long_zips is long
    assert routing.zip_count == 4


@pytest.mark.parametrize(
    ("when", "spans"),
    [
        ("tue,thu 9:15 17:00", [(TUE + 9 * HOUR + 15, TUE + 17 * HOUR), (THU + 9 * HOUR + 15, THU + 17 * HOUR)]),
        pytest.param("sun", [(SUN, WEEK)], id="a whole day"),
        pytest.param("fri 22:00 6:00", [(FRI + 22 * HOUR, SAT + 6 * HOUR)], id="overnight"),
        pytest.param("tue 8:00 8:00", [(TUE + 8 * HOUR, WED + 8 * HOUR)], id="round the clock"),
        pytest.param("sun 22:00 6:00", [(MON, MON + 6 * HOUR), (SUN + 22 * HOUR, WEEK)], id="Sunday night"),
        pytest.param("sun 24:00 6:00", [(MON, MON + 6 * HOUR)], id="from the end of Sunday"),
        pytest.param("other", [], id="no days"),
    ],
)
def test_a_slot_runs_from_its_start_to_the_next_time_that_the_clock_shows_its_end(when, spans):
    [entry] = read(at(A, slot(when))).schedule
    assert sorted((span.start, span.stop) for span in entry.spans()) == spans


def test_a_slot_is_named_by_its_days_and_times():
    options = read(at(A, slot("sat-mon 9:00 5pm"), slot("other")))
    assert [str(entry) for entry in options.schedule] == ["Mon, Sat, Sun 09:00 to 17:00", "all other times"]


def test_the_slot_with_no_days_takes_whatever_the_others_leave():
    options = read(at(A, slot("other", B), slot("tue-wed 9:00 17:00", C)))
    other, office = options.schedule
    assert options.week == [
        (range(MON, TUE + 9 * HOUR), [other]),
        (range(TUE + 9 * HOUR, TUE + 17 * HOUR), [office]),
        (range(TUE + 17 * HOUR, WED + 9 * HOUR), [other]),
        (range(WED + 9 * HOUR, WED + 17 * HOUR), [office]),
        (range(WED + 17 * HOUR, WEEK), [other]),
    ]


def test_the_week_shows_gaps_and_overlaps():
    options = read(at(A, slot("mon", B), slot("mon 12:00 24:00", C)))
    all_day, afternoon = options.schedule
    assert [slots for _, slots in options.week] == [[all_day], [all_day, afternoon], []]


@pytest.mark.parametrize(
    ("date", "minute", "destination"),
    [
        ("2026-07-02", THU + 9 * HOUR - 1, B),
        ("2026-07-02", THU + 9 * HOUR, A),
        ("2026-07-02", THU + 17 * HOUR - 1, A),
        ("2026-07-02", THU + 17 * HOUR, B),
        ("2026-07-03", FRI, C),
        ("2026-07-03", FRI + 12 * HOUR, C),
        ("2026-07-04", SAT, B),
        pytest.param(None, FRI + 12 * HOUR, A, id="an ordinary Friday"),
    ],
)
def test_a_date_comes_before_the_schedule(date, minute, destination):
    options = read(at(A, slot("mon-fri 9:00 17:00", A), slot("other", B), special("2026-07-03", C)))
    assert show_split(options.applying(day(date), minute).destinations) == destination


def test_without_a_schedule_nothing_applies_on_other_dates():
    assert read(at(A, special("2026-07-03", C))).applying(day("2026-07-04"), SAT) is None


def test_a_place_lists_the_destinations_of_its_slots_and_then_of_its_dates():
    assert [show_split(split) for split in read(nights(A, B, special("2026-07-03", C))).splits] == ["", B, C]
