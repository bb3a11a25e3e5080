"""Usage plans: quantities, timed calls, decks and percentiles, with allowances, pools, blocks, tiers and caps."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil

import pydantic
import pytest

from billing.rating import usage
from billing.rating.charges_due import BillingInputs, ChargesDue
from billing.rating.meter import Record
from billing.rating.pool_lines import pool_of
from orders.pricing import NotPriced
from tariffs.keys import Key
from tariffs.plans import timed_seconds
from tests import pure
from tests.billing.rating.records import MARCH, tax
from tests.pure import ACCOUNT, day, service, tariff, with_price, with_provision

ALWAYS = "1900-01-01"


def used(quantity, on=10, kind="data-gb"):
    return Record(1, day(f"2026-03-{on:02}"), kind, 0, None, "intra", Decimal(str(quantity)))


def called(seconds, to="12125550101", *, on=10, quantity=1, kind="outbound"):
    return Record(1, day(f"2026-03-{on:02}"), kind, seconds, None, "intra", quantity, to)


def toll(seconds, **more):
    return called(seconds, kind="long-distance", **more)


def rated(*services, account=ACCOUNT):
    """March's charges and problems. Each argument is a service followed by its records."""
    records = {timeline.id: own for timeline, *own in services if own}
    return usage.rate(account, [timeline for timeline, *_ in services], records, MARCH)


def cents(*services, account=ACCOUNT):
    charges, problems = rated(*services, account=account)
    assert not problems
    return [charge.cents for charge in charges]


def cable(**changes):
    return with_provision(tariff("cable-internet"), ALWAYS, "data", **changes)


class TestQuantities:
    @pytest.mark.parametrize(
        ("gb", "due"), [("300", []), ("300.000000001", [1000]), ("350", [1000]), ("351", [2000]), ("9000", [10000])]
    )
    def test_blocks_begin_after_the_allowance_and_stop_at_the_cap(self, gb, due):
        assert cents([service(cable(), "internet"), used(gb)]) == due

    def test_the_line_shows_its_working(self):
        [charge], _ = rated([service(cable(), "internet"), used("200.5"), used("700", on=20)])
        assert charge.arithmetic == (
            "900.5 GB used, less 300 GB included: 13 blocks of 50 GB × $10.00, limited by the period's cap of $100.00"
        )

    def test_a_block_is_priced_on_the_day_that_it_is_begun(self):
        dearer = with_price(cable(), "2026-03-15", "extra-data", per_use="12")
        assert cents([service(dearer, "internet"), used(310), used(40, on=16), used(1, on=17)]) == [1000, 1200]

    def test_the_cap_covers_both_prices_of_a_period(self):
        dearer = with_price(cable(), "2026-03-15", "extra-data", per_use="12")
        assert cents([service(dearer, "internet"), used(700), used(500, on=16)]) == [8000, 2000]

    def test_a_revision_of_the_plan_does_not_give_the_allowance_again(self):
        revised = with_provision(cable(), "2026-03-15", "data", cap=90)
        assert cents([service(revised, "internet"), used(200), used(150, on=16)]) == [1000]

    def test_a_discount_on_every_rate_comes_off_the_capped_amount(self):
        assert cents([pure.with_discount(service(cable(), "internet"), 10, "2026-01-01"), used(9000)]) == [9000]

    @pytest.mark.parametrize(("allowance", "due"), [("whole", 1000), ("prorated", 16000), ("last-day", 1000)])
    def test_the_allowance_of_half_a_period(self, allowance, due):
        offering = with_price(cable(allowance=allowance, block=None, cap=None), ALWAYS, "extra-data", per_use="1")
        assert cents([service(offering, "internet", in_service="2026-03-16"), used(310, on=20)]) == [due]

    @pytest.mark.parametrize(("prices_all", "due"), [(False, [100 * 1000, 50 * 800]), (True, [150 * 800])])
    def test_tiers(self, prices_all, due):
        offering = cable(block=None, cap=None, tiers={"extra-data/bulk": 100}, tier_prices_all=prices_all)
        offering = with_price(offering, ALWAYS, "extra-data/bulk", per_use="8")
        assert cents([service(offering, "internet"), used(360), used(90, on=11)]) == due

    def test_a_missing_price_stops_the_bill_only_if_something_is_owed(self):
        unpriced = service(pure.without_price(cable(), "2026-01-01", "extra-data"), "internet")
        assert cents([unpriced, used(300)]) == []
        with pytest.raises(NotPriced):
            rated([unpriced, used(301)])

    def test_usage_with_no_plan_on_its_day_is_listed(self):
        ended = pure.without_provision(cable(), "2026-03-15", "data")
        assert rated([service(ended, "internet"), used(400, on=15)]) == ([], {1: "the service has no plan for data-gb"})

    def test_a_plan_for_the_services_own_items_comes_before_a_general_one(self):
        parameters = {"type": "data-gb", "unit": "GB", "element": "extra-data", "included": 1000}
        offering = with_provision(cable(), ALWAYS, "a", "metered-quantity", only_with=["modem"], **parameters)
        assert cents([service(offering, "internet", "modem"), used(1002)]) == [2000]
        assert cents([service(offering, "internet"), used(1002)]) == [10000]


class TestPools:
    def test_a_pool_is_one_line_for_the_account_and_idle_services_add_to_it(self):
        offering = tariff("business-pri")
        busy, idle = service(offering, "pri"), service(offering, "pri x2", in_service="2026-03-31", id=2)
        [charge], _ = rated([busy, toll(600, quantity=610)], [idle])
        assert charge.cents == 100 * 3
        assert pool_of(charge.subject) == ("business-pri", Key("long-distance"))
        assert charge.arithmetic == "6,100 minutes used, less 6,000 minutes included: 100 minutes × $0.03"

    def test_a_prorated_share_is_not_rounded_and_follows_the_tariffs_days(self):
        offering = tariff("iot-data")
        late = service(offering, "sim/1gb", in_service="2026-03-20", id=2)
        # (2 - 1 - 12/31) × 12 = 7.3548
        assert cents([service(offering, "sim/1gb"), used(2)], [late]) == [735]

    def test_a_sim_that_changes_plan_draws_on_each_pool_for_its_own_days(self):
        sim = pure.with_items(service("iot-data", "sim/1gb"), "2026-03-11", "sim/1gb x0", "sim/2gb")
        # (1 - 10/31) × 12 = 8.129, and (2 - 2 × 21/31) × 10 = 6.452
        assert cents([sim, used(1, on=10), used(2, on=11)]) == [813, 645]

    def test_each_owner_has_its_own_days_of_a_transferred_service(self):
        sim = pure.transferred(service("iot-data", "sim/1gb"), "2026-03-11", account=2)
        records = used(1, on=10), used(1, on=11)
        assert cents([sim, *records]) == [813]
        assert cents([sim, *records], account=2) == [387]  # (1 - 21/31) × 12

    def test_days_before_billing_began_add_nothing_and_are_not_rated(self):
        sim = service("iot-data", "sim/1gb", bill_from="2026-03-11")
        [charge], problems = rated([sim, used(5, on=10), used(1, on=11)._replace(id=2)])
        assert (charge.cents, list(problems)) == (387, [1])

    @pytest.mark.parametrize(("state", "due"), [("", [30]), ("OK", [30]), ("TX", [])])
    def test_a_pool_is_taxed_in_its_offerings_state(self, state, due):
        sim = service(replace(tariff("iot-data"), state="OK"), "sim/1gb")
        taxes = [tax("10", state=state, kinds=["usage"])]
        owed = ChargesDue()
        owed.add_in_arrears(BillingInputs(ACCOUNT, [sim], usage={1: [used("1.25")]}, surcharges=taxes), MARCH)
        assert [charge.cents for charge in owed.charges if charge.subject.kind == "surcharge"] == due

    def test_another_offerings_services_are_not_in_the_pool(self):
        other = service("enterprise-voice", "access", id=2)
        assert cents([service("business-pri", "pri"), toll(120_060)], [other, toll(60)]) == [3, 4]

    def test_the_page_sees_the_pools_that_a_service_is_in(self):
        offering = tariff("iot-data")
        sims = [service(offering, "sim/1gb"), service(offering, "sim/1gb", id=2), service(offering, "sim/2gb", id=3)]
        rating = usage.take_all(ACCOUNT, sims, {1: [used("2.5")]}, MARCH)
        assert rating.allowances(2, MARCH.start) == [("shared GB", Decimal("2.5"), 2)]
        assert [[charge.cents for charge in rating.pool_charges(pk)] for pk in (2, 3)] == [[600], []]


class TestCalls:
    @pytest.mark.parametrize(("seconds", "timed"), [(0, 0), (1, 30), (30, 30), (31, 36), (36, 36), (37, 42)])
    def test_30_6(self, seconds, timed):
        assert timed_seconds(seconds, 30, 6) == timed

    def test_steps_count_from_the_end_of_the_first(self):
        assert timed_seconds(46, 45, 10) == 55

    @pytest.mark.parametrize(("rounding", "due"), [("up", 300), ("nearest", 200), ("down", 200)])
    def test_each_call_is_rounded_before_it_is_multiplied(self, rounding, due):
        offering = with_provision(tariff("enterprise-voice"), ALWAYS, "long-distance", call_rounding=rounding)
        assert cents([service(offering, "access"), toll(31, quantity=100)]) == [due]  # 36 seconds cost $0.024.

    def test_a_plan_may_time_plain_calls(self):
        offering = with_provision(tariff("enterprise-voice"), ALWAYS, "long-distance", type="call")
        assert cents([service(offering, "access"), called(60, kind="call")]) == [4]

    def test_part_of_a_call_is_listed(self):
        assert rated([service("enterprise-voice", "access"), toll(60, quantity=Decimal("1.5"))])[1]


class TestDecks:
    @pytest.mark.parametrize(
        ("to", "due"),
        [
            ("12125550101", 110),  # 66 seconds at $0.01
            ("19075550101", 935),  # 66 at $0.085
            ("443305550101", 671),  # 61 at $0.066
            ("443315550101", 1525),  # 61 at $0.15
            ("442", 92),  # 61 at $0.009 is $0.00915, rounded up to $0.0092
            ("4", 10000),  # 120 at the default of $0.50
        ],
    )
    def test_the_longest_prefix_prices_and_times_a_call(self, to, due):
        assert cents([service("sip-trunk", "trunk"), called(61, to, quantity=100)]) == [due]

    @pytest.mark.parametrize("to", ["", "dialed 411", "sip:pat@example.com", "١٢٣"])
    def test_a_call_with_no_number_does_not_take_the_default(self, to):
        charges, problems = rated([service("sip-trunk", "trunk"), called(60, to)])
        assert not charges
        assert "number that was called" in problems[1]

    def test_a_number_with_no_rate_is_listed(self):
        trunk = service(pure.without_price(tariff("sip-trunk"), ALWAYS, "outbound"), "trunk")
        assert rated([trunk, called(60, "33199000107")]) == ([], {1: "the rate deck has no rate for this number"})

    def test_each_call_takes_the_deck_of_its_day_and_all_are_one_line(self):
        revised = pure.with_deck(tariff("sip-trunk"), "2026-03-15", "outbound", {"1": "0.02"})
        # One minute at $0.01, and then two at $0.02, since the new row leaves its timing to the provision.
        assert cents([service(revised, "trunk"), called(60, on=14), called(61, on=15)]) == [5]

    def test_an_allowance_covers_earlier_days_first_and_then_the_dearest_calls(self):
        trunk = service(with_provision(tariff("sip-trunk"), ALWAYS, "outbound", included=3), "trunk")
        calls = called(120, on=9), called(600), called(180, "2205550106")
        assert cents([trunk, *calls]) == [10 * 1 + 2 * 45]

    def test_calls_that_are_priced_one_by_one_have_no_blocks(self):
        with pytest.raises(pydantic.ValidationError, match="blocks or tiers"):
            with_provision(tariff("sip-trunk"), ALWAYS, "outbound", block=100)


class TestPercentiles:
    @pytest.mark.parametrize(("samples", "mbps"), [(1, 1), (19, 19), (20, 19), (39, 38), (40, 38)])
    def test_the_highest_twentieth_is_set_aside_rounded_down(self, samples, mbps):
        records = [used(value, kind="mbps") for value in range(1, samples + 1)]
        assert cents([service("ip-transit", "port"), *records]) == [150 * mbps]

    def test_100_is_the_peak(self):
        offering = with_provision(tariff("ip-transit"), ALWAYS, "burst", percentile=100)
        assert cents([service(offering, "port"), *(used(value, kind="mbps") for value in range(41))]) == [6000]

    def test_the_commitment_is_that_of_the_last_day_in_service(self):
        port = pure.with_items(service("ip-transit", "port", "commit x500"), "2026-03-15", "commit x400")
        [charge], _ = rated([pure.disconnected(port, "2026-03-20"), used("450.2", kind="mbps")])
        assert charge.cents == 51 * 150
        assert charge.arithmetic == "450.2 Mbps at percentile 95 of 1 sample, less 400 Mbps included: 51 Mbps × $1.50"


def random_calls(chance):
    numbers = ["12125550101", "19075550102", "442079460103", "2205550106", "33199000107"]
    return [
        called(chance.randrange(400), chance.choice(numbers), on=chance.randint(13, 17), quantity=chance.randrange(5))
        for _ in range(chance.randint(1, 15))
    ]


def random_plan(chance):
    """The SIP trunk with a made-up plan for its calls, and a price that changes in March."""
    plan = {
        "type": "outbound",
        "element": "outbound",
        "included": chance.choice([0, 7, "12.5"]),
        "allowance": chance.choice(["whole", "prorated"]),
        "pooled": chance.random() < 0.5,
        "cap": chance.choice([None, 9]),
        "first_seconds": chance.choice([1, 18, 60]),
        "then_seconds": chance.choice([1, 6]),
    }
    offering = with_price(tariff("sip-trunk"), "2026-03-15", "outbound", per_use="0.0713")
    if chance.random() < 0.5:
        return with_provision(offering, ALWAYS, "outbound", **plan, call_places=chance.choice([None, 2, 4]))
    way = chance.choice([{}, {"block": 5}, {"call_places": 2}])
    return with_provision(offering, ALWAYS, "outbound", "timed-calls", **plan | way)


@pytest.mark.parametrize("seed", range(60))
def test_neither_the_order_of_records_nor_their_grouping_into_rows_matters(seed):
    chance = random.Random(seed)
    offering = random_plan(chance)
    second = pure.with_discount(service(offering, "trunk", in_service="2026-03-12", id=2), 10, "2026-03-14")
    services = [[service(offering, "trunk"), *random_calls(chance)], [second, *random_calls(chance)]]
    one_by_one = []
    for timeline, *records in reversed(services):
        singles = [record._replace(quantity=1) for record in records for _ in range(record.quantity)]
        chance.shuffle(singles)
        one_by_one.append([timeline, *singles])
    assert sorted(rated(*one_by_one)[0], key=repr) == sorted(rated(*services)[0], key=repr)


@pytest.mark.parametrize("seed", range(40))
def test_a_period_at_one_price_costs_what_its_total_does(seed):
    chance = random.Random(seed)
    included, block, cap = chance.randrange(200), chance.choice([1, 7, 50]), chance.choice([45, 10**6])
    records = [used(Decimal(chance.randrange(60_000)) / 1000, on=chance.randint(1, 31)) for _ in range(12)]
    blocks = ceil(Fraction(max(sum(record.quantity for record in records) - included, 0)) / block)
    internet = service(cable(included=included, block=block, cap=cap), "internet")
    assert sum(cents([internet, *records])) == 100 * min(10 * blocks, cap)
