"""Volume tiers and outage credits at their limits, and what a contract says of usage."""

import pytest

from tariffs.keys import Key
from tariffs.provisions.usage import (
    BandwidthPlan,
    MeasuredMinutes,
    OutageCredit,
    PacketUsage,
    PerUse,
    PooledMinutes,
    VolumeTiers,
)
from tests.tariffs.provisions.kit import said

# Oklahoma IntelliNumber, D, in no order.
TIERS = {"call/5000-19999": 5000, "call/50000+": 50_000, "call/1-4999": 1, "call/20000-49999": 20_000}
# Oklahoma CSME, B.16.
OUTAGE = {"shortest_seconds": 10, "unit_seconds": 300, "numerator": 10, "denominator": 8640}
BY_THE_MINUTE = "each call is rounded up to whole minutes and priced by bandwidth and zone"


@pytest.mark.parametrize(
    ("parameters", "price"),
    [
        pytest.param({"plan": "option-1"}, BY_THE_MINUTE, id="Option 1"),
        pytest.param(
            {"plan": "package-a", "allowance": 11_040},
            f"{BY_THE_MINUTE}, after 11,040 channel minutes a month",
            id="Package A",
        ),
        pytest.param({}, "calls are free", id="Option 3"),
    ],
)
def test_a_bandwidth_plan_states_its_rounding_and_its_allowance(parameters, price):
    plan = BandwidthPlan(only_with=["link", "package"], element="minute", widest_call={"link": 23}, **parameters)
    assert said(plan) == f"With link or package, {price}."


def test_measured_usage_states_each_packages_minutes():
    """Missouri DigiLine, L.2."""
    sentence = said(MeasuredMinutes(allowances={"package/a": 600, "package/b": 7200}))
    assert sentence.startswith("package/a includes 600 minutes and package/b includes 7,200 minutes of local calls")


def test_a_shared_block_states_its_minutes():
    """Oklahoma Access Advantage, H.2.e."""
    assert "toll-block gives 60 minutes" in said(PooledMinutes(blocks={"toll-block": 60}, element="toll-minute"))


def test_a_charge_for_each_use_states_what_is_counted():
    assert said(PerUse(element="call-trace", counts="trace")) == "call-trace is charged for each trace."


@pytest.mark.parametrize(
    ("parameters", "ending"),
    [
        pytest.param({"whole_kilosegments": True}, "their kilosegments, rounded up once a month.", id="Missouri, L.2"),
        pytest.param(
            {"no_setup_with": ["circuit", "trunk"]},
            "their segments. There are no set-ups with circuit or trunk.",
            id="Texas, B.3",
        ),
    ],
)
def test_packet_usage_states_its_rounding_and_its_free_set_ups(parameters, ending):
    rule = PacketUsage(only_with=["packet-b-channel"], setup="setup", kilosegment="kilosegment", **parameters)
    assert said(rule).endswith(ending)


@pytest.mark.parametrize(
    ("calls", "tier"),
    [
        (0, "1-4999"),
        (1, "1-4999"),
        (4999, "1-4999"),
        (5000, "5000-19999"),
        (19_999, "5000-19999"),
        (20_000, "20000-49999"),
        (49_999, "20000-49999"),
        (50_000, "50000+"),
    ],
)
def test_calls_take_the_highest_tier_that_they_reach(calls, tier):
    assert VolumeTiers(tiers=TIERS).tier(calls) == Key("call", tier)


def test_volume_tiers_say_that_one_tier_prices_every_call():
    assert "counted together, and their tier prices them all" in said(VolumeTiers(tiers=TIERS))


@pytest.mark.parametrize(
    ("seconds", "units"),
    [
        pytest.param(9, 0, id="under 10 seconds"),
        pytest.param(10, 1, id="10 seconds earn the least"),
        pytest.param(300, 1, id="5 minutes"),
        pytest.param(450, 1, id="5 minutes and exactly half"),
        pytest.param(451, 2, id="5 minutes and more than half"),
        pytest.param(751, 3, id="10 minutes and more than half"),
        pytest.param(3600, 12, id="an hour is 12 × 5 minutes"),
    ],
)
def test_an_outage_earns_a_unit_for_five_minutes_or_most_of_them(seconds, units):
    assert OutageCredit(**OUTAGE).units(seconds) == units


def test_the_outage_credit_states_its_figures_and_its_cap():
    sentence = said(OutageCredit(**OUTAGE | {"shortest_seconds": 15}))
    assert "An outage of 15 seconds or more" in sentence
    assert "10/8640 of the monthly charges for each 300 seconds or most of that, and at least once" in sentence
    assert "never exceed its monthly charges" in sentence
