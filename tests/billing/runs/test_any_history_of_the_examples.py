"""Whatever happens to services of the example offerings, and whenever the jobs run, each period comes to the same."""

import random
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from common.periods import DAY
from orders.models import Term
from orders.queries import timeline_named
from tests.orders.quoting.changes import EXAMPLES

USAGE = {
    "business-pri": {"type": "long-distance", "seconds": 601, "quantity": 400},
    "enterprise-voice": {"type": "long-distance", "seconds": 601, "quantity": 900},
    "iot-data": {"type": "data-gb", "quantity": "1.75"},
    "sip-trunk": {"type": "outbound", "seconds": 61, "quantity": 900, "to": "442079460103"},
}
# The examples whose bills look beyond one period, each with a length of term and one of its prices to revise.
OFFERINGS = {
    "business-pri": (12, "pri", ""),
    "enterprise-voice": (24, "access", ""),
    "iot-data": (0, "sim", "1gb"),
    "local-line": (0, "line", ""),
    "sip-trunk": (12, "trunk", ""),
}


def live(carrier, offering, how_often):
    """The history depends on the offering alone. Gives each period's net by account and kind."""
    chance, runs = random.Random(offering), random.Random(how_often)
    (items, changes), (months, element, variant) = EXAMPLES[offering], OFFERINGS[offering]
    day, owner = date(2020, 1, 1) + chance.randrange(60) * DAY, "A1"
    install = {"action": "install", "offering": offering, "items": items, "term_months": months}
    if offering in ("enterprise-voice", "sip-trunk"):
        install["commitment"] = "15000.00"
    assert carrier.order([install], day)["refusals"] == []
    pauses = ["suspend", "restore"] if offering == "local-line" else ["change", "non-renew"]
    for action in ["change", pauses[0], "transfer", "change", "change", pauses[1], "disconnect"]:
        day += chance.randrange(60, 130) * DAY
        line = {"change": {"items": chance.choice(changes)}, "transfer": {"to_account": "A2"}}.get(action, {})
        carrier.order([{"action": action} | line], day, account=owner)
        owner = "A2" if action == "transfer" else owner
        if runs.random() < how_often:
            carrier.daily(day)
            carrier.bill(day)
        past = day - chance.choice([1, 50, 300]) * DAY
        if offering in USAGE:
            carrier.usage(USAGE[offering] | {"started_at": f"{past} 12:00"})
        if chance.random() < 0.3:
            row = {"offering": offering, "element": element, "variant": variant, "term": months}
            carrier.prices([row | {"monthly": f"{chance.randrange(1, 900)}.37"}], past, "--publish")
    day += 130 * DAY
    carrier.daily(day)
    carrier.bill(day)
    assert "No differences" in carrier.run("verify_billing")
    assert_the_record_of_terms_is_the_timelines()
    net = Counter()
    for row in carrier.charges():
        net[row["account"], row["period_start"], row["kind"]] += Decimal(row["amount"])
    return {key: amount for key, amount in net.items() if amount}


def assert_the_record_of_terms_is_the_timelines():
    derived = {(state.term.starts_on, state.term.cut_short_on) for state in timeline_named("S1").states if state.term}
    rows = Term.objects.values_list("starts_on", "cut_short_on")
    assert sorted(row for row in rows if row[0] != row[1]) == sorted(derived)
    assert not Term.objects.filter(outcome=Term.Outcome.OPEN).exists()


@pytest.mark.parametrize("offering", OFFERINGS)
def test_the_net_for_a_period_does_not_depend_on_when_the_jobs_ran(carrier, time_machine, offering):
    time_machine.move_to("2024-06-01T18:00Z")
    carrier.offering(offering)
    carrier.accounts({"cycle_day": 1}, {"account": "A2", "cycle_day": 17})
    results = []
    for how_often in (0, 1):
        with transaction.atomic():
            results.append(live(carrier, offering, how_often))
            transaction.set_rollback(True)
    assert len(results[0]) > 15
    assert results[0] == results[1]
