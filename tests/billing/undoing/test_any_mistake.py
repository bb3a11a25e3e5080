"""Whatever was wrong in a file, and whenever the bills ran, undoing it and importing the right one bills the same."""

import os
import random
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from billing.models import Ledger, Revenue, Surcharge
from billing.undoing import running
from common.periods import add_months
from tests.billing.undoing.steps import as_printed, undo
from tests.carrier import total_by

ACCOUNTS = ["A1", "A2", "A3"]
KINDS = ["services", "usage", "outages"]
# Both have a pool, and the types of usage that the other lacks. The third earns credits for outages.
TYPES = {"iot-data": "data-gb", "business-pri": "long-distance", "ok-csme": "call"}


def a_service(dice, code, offering):
    service = {"service": code, "account": dice.choice(ACCOUNTS), "offering": offering, "site": dice.choice("XY")}
    service |= {"in_service": dice.choice(["2025-03-01", "2026-01-16"]), "term_months": 0}
    if offering == "iot-data":
        return service | {"items": [f"sim/{dice.choice('12')}gb"]}
    if offering == "business-pri":
        return service | {"items": [f"pri x{dice.randint(1, 2)}"], "term_months": dice.choice([0, 12, 36])}
    return service | {"items": ["connection/100m"], "term_months": dice.choice([36, 60])}


def a_time(dice):
    return f"2026-{dice.randint(1, 3):02}-{dice.randint(2, 27):02} 10:00"


def a_record(dice, number, offerings):
    code = dice.choice([code for code, offering in offerings.items() if offering != "ok-csme"])
    record = {"id": f"U{number}", "service": code, "started_at": a_time(dice), "type": TYPES[offerings[code]]}
    if record["type"] == "data-gb":
        return record | {"quantity": dice.randint(1, 500) / 100, "seconds": 0}
    return record | {"quantity": dice.randint(100, 500), "seconds": 600}


def an_outage(dice, number, offerings):
    return {"id": f"O{number}", "service": "S0", "started_at": a_time(dice), "seconds": dice.randint(1, 40) * 3600}


def right_and_wrong(dice):
    """Return the right rows of each kind, and wrong ones that keep some of them."""
    offerings = {"S0": "ok-csme"} | {f"S{n}": dice.choice(["iot-data", "business-pri"]) for n in range(1, 5)}
    right = {
        "services": [a_service(dice, *pair) for pair in offerings.items()],
        "usage": [a_record(dice, n, offerings) for n in range(10)],
        "outages": [an_outage(dice, n, offerings) for n in range(3)],
    }
    other = {
        "services": [a_service(dice, *pair) for pair in (*offerings.items(), ("S9", "iot-data"))],
        "usage": [a_record(dice, n, offerings) for n in range(12)],
        "outages": [an_outage(dice, n, offerings) for n in range(4)],
    }
    other["services"][0] = dice.choice([other["services"][0], a_service(dice, "S0", "business-pri")])
    wrong = {
        kind: [*map(dice.choice, zip(right[kind], other[kind], other[kind], strict=False)), other[kind][-1]]
        for kind in KINDS
    }
    return right, wrong


def load(carrier, kind, rows, bill_from="2026-01-01"):
    if kind == "services":
        carrier.services(rows, bill_from)
    else:
        carrier.load(f"import_{kind}", rows)


def outcome(carrier):
    """Bill to the end of a year, and return the totals by account, period and kind of line, and the revenue."""
    carrier.bill("2026-11-20")
    charges = carrier.charges()
    assert "No differences in 3 accounts." in carrier.run("verify_billing")
    carrier.bill("2026-11-20")
    assert carrier.charges() == charges
    totals = Counter()
    for row in charges:
        totals[row["account"], row["period_start"], row["kind"]] += Decimal(row["amount"])
    balances = {ledger.account.code: Decimal(ledger.balance_cents) / 100 for ledger in Ledger.objects.all()}
    assert Counter(balances) == total_by("account", charges)
    revenue = {(row.month, row.offering_id): row.cents for row in Revenue.objects.exclude(cents=0)}
    return {key: amount for key, amount in totals.items() if amount}, revenue


@pytest.mark.parametrize("seed", range(int(os.environ.get("EXAMPLES", 3))))
def test_a_mended_file_bills_as_if_the_wrong_one_had_never_come(carrier, monkeypatch, seed):
    monkeypatch.setattr(running, "ACCOUNTS_PER_CHUNK", 2)
    dice = random.Random(seed)
    carrier.offering("iot-data")
    carrier.offering("business-pri")
    carrier.accounts({"account": "A2", "cycle_day": 1}, {"account": "A3", "cycle_day": 15})
    for code, state in (("federal", ""), ("state", "OK")):
        kinds = ["recurring", "usage", "credit"]
        Surcharge.objects.create(code=code, name=code, state=state, percent="7.25", kinds=kinds, starts_on="2020-01-01")
    right, wrong = right_and_wrong(dice)
    with transaction.atomic():
        for kind in KINDS:
            load(carrier, kind, right[kind])
        expected = outcome(carrier)
        transaction.set_rollback(True)

    day, printed = date(2025, 12, 20), {}

    def maybe_bill(most):
        nonlocal day, printed
        for _ in range(dice.randint(0, most)):
            if day < date(2026, 9, 1):
                day = add_months(day, dice.randint(1, 2))
                carrier.bill(str(day))
        now = as_printed()
        assert {number: now[number] for number in printed} == printed
        printed = now

    mistaken = {KINDS[seed % 3], dice.choice(KINDS)}
    for kind in KINDS:
        is_wrong = kind in mistaken
        bill_from = dice.choice(["2025-12-01", "2026-01-01", "2026-02-01"]) if is_wrong else "2026-01-01"
        load(carrier, kind, wrong[kind] if is_wrong else right[kind], bill_from)
    maybe_bill(4)
    for kind in dice.sample(sorted(mistaken), len(mistaken)):
        undo(carrier, kind)
        maybe_bill(1)
    for kind in sorted(mistaken, key=KINDS.index):
        if dice.random() < 0.3:  # The second try is wrong too.
            load(carrier, kind, wrong[kind])
            maybe_bill(1)
            undo(carrier, kind)
        load(carrier, kind, right[kind])
        maybe_bill(1)
    assert outcome(carrier) == expected
    maybe_bill(0)
