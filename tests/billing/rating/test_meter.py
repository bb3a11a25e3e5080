"""Which records a service can have on a day, and what they are measured against."""

import pytest

from billing.rating.meter import OUTSIDE, Meter
from tariffs.keys import Key
from tests.pure import day, disconnected, service, tariff, with_discount, with_items, with_provision

NO_BANDWIDTH = "the bandwidth is missing, or is not a whole number of channels"
TOO_WIDE = "the links cannot carry this bandwidth"


def setup(line, on="2026-03-10"):
    return Meter(line).on(day(on))


@pytest.mark.parametrize(
    ("on", "reason"),
    [
        ("2025-12-31", OUTSIDE),
        ("2026-01-01", "the day is before billing began here"),
        ("2026-02-28", "the day is before billing began here"),
        ("2026-03-01", None),
        ("2026-03-15", None),
        ("2026-03-16", OUTSIDE),
    ],
)
def test_records_are_rated_from_the_first_billed_day_until_the_disconnect(on, reason):
    line = service("ok-digiline", "usage-package/a", in_service="2026-01-01", bill_from="2026-03-01")
    meter = Meter(disconnected(line, "2026-03-16"))
    assert meter.rating_on(day(on)) == (reason or meter.on(day(on)))
    assert meter.rating_on(day(on)) is not None


@pytest.mark.parametrize(
    ("communication_links", "kbps", "problem"),
    [
        (0, None, NO_BANDWIDTH),
        (0, 0, NO_BANDWIDTH),
        (0, 100, NO_BANDWIDTH),
        (0, 64, ""),
        pytest.param(0, 1472, "", id="23 channels on a control link"),
        pytest.param(0, 1536, TOO_WIDE, id="24 channels on a control link"),
        pytest.param(1, 1536, "", id="24 channels on a communication link"),
        pytest.param(2, 1600, TOO_WIDE, id="a call does not span links"),
    ],
)
def test_a_video_call_is_a_whole_number_of_channels_on_one_link(communication_links, kbps, problem):
    line = service("ok-selectvideo", "control-link/option-1", f"communication-link/option-1 x{communication_links}")
    assert setup(line).problem("call", kbps) == problem


def test_a_package_without_links_carries_no_call():
    assert setup(service("ok-selectvideo", "usage-package/a")).problem("call", 64) == TOO_WIDE


@pytest.mark.parametrize(
    ("item", "kind", "problem"),
    [
        ("flat-b-channel", "call", ""),
        ("packet-b-channel", "packet", ""),
        ("call-trace", "trace", ""),
        ("call-trace", "packet", "the service has no packet feature"),
        ("packet-b-channel", "trace", "the service has no trace feature"),
    ],
)
def test_packets_and_traces_need_their_feature(item, kind, problem):
    assert setup(service("ok-digiline", "basic-rate-interface", item)).problem(kind, None) == problem


def test_the_allowance_follows_the_package_of_the_day_in_whatever_order_days_are_asked():
    line = service("ok-digiline", "basic-rate-interface", "usage-package/a")
    meter = Meter(with_items(line, "2026-04-01", "usage-package/a x0", "usage-package/b"))
    a, b = (Key("usage-package", "a"), 600), (Key("usage-package", "b"), 7200)
    days = "2026-03-30", "2026-03-31", "2026-04-01", "2026-03-31"
    assert [meter.on(day(on)).package for on in days] == [a, a, b, a]


def test_a_revised_allowance_holds_from_its_date():
    revised = with_provision(tariff("ok-digiline"), "2026-03-16", "measured", allowances={"usage-package/a": 500})
    meter = Meter(service(revised, "usage-package/a"))
    assert [meter.on(day(on)).package[1] for on in ("2026-03-15", "2026-03-16")] == [600, 500]


def test_services_with_the_same_items_keep_their_own_terms_and_discounts():
    digiline = tariff("ok-digiline")
    plain = service(digiline, "basic-rate-interface")
    on_a_term = service(digiline, "basic-rate-interface", term_months=12, in_service="2026-01-01")
    setups = map(setup, [plain, on_a_term, with_discount(plain, 20, "2026-01-01")])
    assert [(found.term_months, found.percent_off) for found in setups] == [(0, 0), (12, 0), (0, 20)]


def test_two_items_may_both_be_charged_for_each_trace():
    digiline = tariff("ok-digiline")
    revised = with_provision(digiline, "2026-03-01", "log", "per-use", element="caller-id", counts="trace")
    per_use = setup(service(revised, "call-trace", "caller-id")).per_use
    assert {key.element for key in per_use["trace"]} == {"call-trace", "caller-id"}
