"""Outage credits by table. The port costs $900 a month, and its IP block $25."""

import pytest

from billing.rating.credits import outage_credit
from tests import pure
from tests.billing.rating.records import MARCH, outage
from tests.pure import ACCOUNT, service, tariff, with_provision

APRIL = pure.period("2026-04-01", "2026-05-01")


def port(in_service="2025-01-01", **changes):
    offering = with_provision(tariff("dedicated-internet"), "1900-01-01", "outage-credit", **changes)
    return service(offering, "port/100m", "ip-block", in_service=in_service)


def credited(timeline, *outages, period=MARCH, account=ACCOUNT, most_cents=92500):
    return -sum(charge.cents for charge in outage_credit(account, timeline, outages, period, most_cents))


@pytest.mark.parametrize(
    ("seconds", "percent"), [(600, 0), (601, 5), (2700, 5), (2701, 10), (57601, 50), (86400, 50), (86401, 100)]
)
def test_a_band_includes_its_upper_end(seconds, percent):
    assert credited(port(), outage(seconds)) == 900 * percent


def test_the_line_shows_its_working():
    [charge] = outage_credit(ACCOUNT, port(), [outage(400), outage(300, "2026-03-12 09:00")], MARCH, 92500)
    assert charge.arithmetic == "11 minutes 40 seconds without service: 5% of $900.00"


def test_overlapping_time_counts_once():
    assert credited(port(), outage(600), outage(600), outage(300, "2026-03-10 09:05")) == 0
    assert credited(port(), outage(600), outage(301, "2026-03-10 09:05")) == 4500


def test_an_outage_counts_whole_in_the_period_that_it_starts_in_and_never_again():
    tickets = outage(18000, "2026-03-31 23:00"), outage(4300, "2026-04-01 03:00")
    assert credited(port(), *tickets) == 18000
    assert credited(port(), *tickets, period=APRIL) == 4500  # Only the 700 seconds after 4 o'clock are new.


def test_only_the_tables_causes_count():
    ticket = outage(3000, cause="maintenance")
    assert credited(port(), ticket) == 0
    assert credited(port(causes=["company", "maintenance"]), ticket) == 9000


def test_the_base_is_what_the_period_is_charged_for_the_elements():
    assert credited(port("2026-03-16"), outage(3000, "2026-03-20 09:00")) == 4500
    assert credited(pure.with_discount(port(), 20, "2026-01-01"), outage(3000)) == 7200
    assert credited(port(elements=[]), outage(3000)) == 9250


@pytest.mark.parametrize(
    ("changes", "percent"),
    [
        ({"measure": "total"}, 20),
        ({"measure": "longest"}, 10),
        ({"measure": "each"}, 25),
        ({"measure": "each", "most_percent": 15}, 15),
        ({"shortest_seconds": 701}, 10),
    ],
)
def test_what_is_looked_up(changes, percent):
    tickets = outage(7200), outage(7200, "2026-03-11 09:00"), outage(700, "2026-03-12 09:00")
    assert credited(port(**changes), *tickets) == 900 * percent


def test_each_owner_is_credited_for_its_own_outages_on_its_own_charges():
    sold = pure.transferred(port(), "2026-03-16", account=2)
    tickets = outage(700), outage(3000, "2026-03-20 09:00")
    assert [credited(sold, *tickets, account=account) for account in (1, 2)] == [2250, 4500]


def test_time_outside_the_service_does_not_count():
    assert credited(port("2026-03-16"), outage(90000)) == 0
    assert credited(pure.disconnected(port(), "2026-04-01"), outage(90000, "2026-03-31 23:30")) == 4500


def test_no_more_is_given_back_than_is_due():
    assert credited(port(), outage(90000), most_cents=1000) == 1000
