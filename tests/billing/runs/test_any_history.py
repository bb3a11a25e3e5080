"""Whatever happens, and whenever billing runs, each period comes to the same."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from django.db import transaction

from accounts.models import Account
from billing.models import Outage, Surcharge, UsageRecord
from billing.queries import billing_inputs, with_usage
from billing.rating.charges_due import due
from common.periods import DAY, FOREVER, billing_periods
from orders.charges import recurring
from orders.models import Service
from tariffs import snapshot
from tariffs.catalog import Tariff
from tests.histories import START, random_orders

PRICES = [
    ("ok-selectvideo", "video-minute", "option-1/128/intra", "", "per_use"),
    ("ok-selectvideo", "control-link", "option-1", "12", "monthly"),
    ("ar-selectdata", "port-control-link", "", "0", "nonrecurring_first"),
    ("ar-selectdata", "port-control-link", "", "24", "monthly"),
    ("mo-digiline", "basic-rate-interface", "", "0", "monthly"),
    ("mo-digiline", "usage-package", "a", "", "per_use"),
    ("ok-access-advantage", "transport", "", "12", "monthly"),
    ("ok-csme", "connection", "10m", "36", "monthly"),
]


def live(carrier, seed, how_often):
    """The history depends on the seed alone. Gives each period's net by account, service and kind."""
    chance, runs, issued = random.Random(seed), random.Random(seed + how_often), []

    def bill(day):
        carrier.bill(day)
        now = carrier.charges()
        assert now[: len(issued)] == issued
        issued[:] = now
        carrier.bill(day)
        assert carrier.charges() == issued

    for lines, day, body in random_orders(chance, 16):
        carrier.order(lines, day, **body)
        past = day - chance.choice([0, 3, 40, 100]) * DAY
        services = list(Service.objects.order_by("code").values_list("code", flat=True))
        when = {"started_at": f"{past} 12:00", "kbps": 128}
        if services:
            carrier.usage(*(when | {"service": code, "seconds": chance.randrange(50_000)} for code in services))
            carrier.outages({"service": chance.choice(services), "started_at": f"{past} 12:00", "seconds": 4000})
        if chance.random() < 0.4:
            *key, amount = chance.choice(PRICES)
            row = dict(zip(("offering", "element", "variant", "term"), key, strict=True))
            carrier.prices([row | {amount: f"{chance.randrange(1, 900)}.37"}], past, "--publish")
        if runs.random() < how_often:
            bill(day)
    bill(day + timedelta(70))
    assert UsageRecord.objects.exists()
    assert Outage.objects.exists()
    assert "No differences" in carrier.run("verify_billing")
    net = Counter()
    for row in issued:
        net[row["account"], row["service"], row["period_start"], row["kind"]] += Decimal(row["amount"])
    return {key: amount for key, amount in net.items() if amount}


@pytest.mark.parametrize("seed", range(4))
def test_the_net_for_a_period_does_not_depend_on_when_billing_ran(carrier, time_machine, seed):
    time_machine.move_to("2012-06-01T18:00Z")
    carrier.accounts({"cycle_day": 1 + seed * 9 % 28}, {"account": "A2", "cycle_day": 1 + seed * 5 % 28})
    kinds = ["recurring", "usage", "nonrecurring", "credit"]
    Surcharge.objects.create(code="tax", name="Example tax", kinds=kinds, percent="3.3", starts_on=START)
    results = []
    for how_often in (0, 0.3, 1):
        with transaction.atomic():
            results.append(live(carrier, seed, how_often))
            transaction.set_rollback(True)
    assert len(results[0]) > 20
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("seed", range(4, 7))
def test_the_shortcuts_for_alike_services_and_quiet_months_change_nothing(carrier, time_machine, monkeypatch, seed):
    time_machine.move_to("2012-06-01T18:00Z")
    carrier.accounts({"account": "A2"})
    live(carrier, seed, 0)
    periods = list(billing_periods(START, date(2016, 1, 1), 1))

    def months():
        ids = list(Account.objects.values_list("pk", flat=True))
        books = with_usage(billing_inputs(snapshot.build(), ids), dict.fromkeys(ids, START), FOREVER)
        return [
            (inputs.eventful_days(), [due(inputs, [p], FOREVER).charges for p in periods]) for inputs in books.values()
        ]

    quick, quiet = months(), 0
    monkeypatch.setattr(Tariff, "remember", lambda self, question, work_out: work_out())
    monkeypatch.setattr(recurring, "_steady_state", lambda timeline, period: None)
    assert months() == quick
    for eventful, charges in quick:
        for (first, before), (second, after) in pairwise(zip(periods, charges, strict=True)):
            if not any(first.start <= day <= second.end for day in eventful):
                quiet += 1
                assert [charge.cents for charge in before] == [charge.cents for charge in after]
    assert quiet > 20
