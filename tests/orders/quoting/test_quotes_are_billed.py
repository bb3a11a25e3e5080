import random
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from common.periods import DAY, billing_period
from orders import queries
from orders.models import Service
from tariffs import snapshot
from tests.histories import random_orders


@pytest.mark.parametrize("seed", range(10))
def test_what_a_quote_said_is_what_is_billed(carrier, seed):
    chance = random.Random(seed)
    carrier.accounts({"cycle_day": (cycle_day := chance.randint(1, 28))}, {"account": "A2", "cycle_day": cycle_day})
    quoted, monthly, placed, deferred = Counter(), {}, 0, {}
    for lines, day, body in random_orders(chance, 30):
        quote = carrier.order(lines, day, "--quote", **body)
        answer = carrier.order(lines, day, reference=f"R{placed}", **body)
        assert {name: value for name, value in answer.items() if name != "order"} == quote
        if not quote["refusals"]:
            placed += 1
            [service] = quote["services"]
            monthly.setdefault(service["service"], []).append(
                (date.fromisoformat(service["starts_on"]), service["monthly"])
            )
            for charge in quote["charges"]:
                if charge["kind"] not in ("recurring", "installment") and not charge["deferred"]:
                    quoted[charge["service"], charge["kind"]] += Decimal(charge["amount"])
            deferred |= {service["service"]: quote["installments"][0]["amount"]} if quote["installments"] else {}
        if chance.random() < 0.3:
            carrier.bill(day)
    assert placed >= 8

    carrier.bill(day + 120 * DAY)
    billed, by_period, first_installments = Counter(), Counter(), {}
    for row in carrier.charges():
        if row["kind"] == "recurring":
            by_period[row["service"], row["period_start"]] += Decimal(row["amount"])
        elif row["kind"] != "installment":
            billed[row["service"], row["kind"]] += Decimal(row["amount"])
        elif not row["variant"]:
            first_installments.setdefault(row["service"], row["amount"])
    assert billed == quoted
    assert first_installments == deferred

    # The first whole period after a service's last order, unless its term ends by then.
    for timeline in queries.timelines(snapshot.current(), Service.objects.values_list("pk", flat=True)).values():
        start, amount = monthly[timeline.code][-1]
        period = billing_period(billing_period(start, cycle_day).end, cycle_day)
        steady = timeline.on(start) is timeline.on(period.last_day)
        if steady and period.start <= day + 120 * DAY:
            assert by_period[timeline.code, str(period.start)] == Decimal(amount)
