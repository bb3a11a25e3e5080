"""Runs the worked cases in this folder. An amount is written `12.50 = how it comes about`."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from django.core.management import CommandError

from billing.models import Ledger
from billing.runs.draft_invoices import draft_invoices
from common.periods import BEGINNING
from orders.models import BillingMark
from tariffs import snapshot
from tests.carrier import total_by

CASES = [
    pytest.param(case, id=f"{path.stem}: {case['name']}")
    for path in sorted(Path(__file__).parent.glob("*.yaml"))
    for case in yaml.safe_load(path.read_text())
]


def stated(amount):
    return Decimal(str(amount).partition("=")[0])


def services(carrier, rows, bill_from):
    carrier.services(rows, bill_from)


def prices(carrier, rows, effective):
    carrier.prices(rows, effective, "--publish")


def price(carrier, key, date, monthly):
    rows = carrier.export("export_prices", "--offering", key["offering"], "--on", date)
    assert [Decimal(row["monthly"]) for row in rows if row["element"] == key["element"]] == [stated(monthly)]


def order(carrier, lines, date, refused=None, costs=None, monthly=None, options=(), **body):
    """`refused` lists every code that the answer must have, and it may have no other."""
    answer = carrier.order(lines, date, *options, **body)
    assert {refusal["code"] for refusal in answer["refusals"]} == set((refused or "").split()), answer
    if costs is not None:
        charged = {kind: total for kind, total in total_by("kind", answer["charges"]).items() if kind != "recurring"}
        assert charged == {kind: stated(amount) for kind, amount in costs.items()}, answer["charges"]
    if monthly is not None:
        assert Decimal(answer["monthly"]) == stated(monthly)


def quote(carrier, lines, **rest):
    order(carrier, lines, options=["--quote"], **rest)


def usage(carrier, rows):
    carrier.usage(*rows)


def outages(carrier, rows):
    carrier.outages(*rows)


def daily(carrier, day):
    carrier.daily(day)


def bill(carrier, day):
    carrier.bill(day)


def invoices(carrier, totals):
    assert carrier.invoice_totals() == [stated(total) for total in totals]


def net(carrier, periods, account="A1"):
    for period, kinds in periods.items():
        billed = carrier.net(period, account)
        assert {kind: billed[kind] for kind in kinds} == {kind: stated(amount) for kind, amount in kinds.items()}


def notices(carrier, kinds):
    assert carrier.notices() == kinds


STEPS = {
    step.__name__: step
    for step in (services, prices, price, order, quote, usage, outages, daily, bill, invoices, net, notices)
}


@pytest.mark.parametrize("case", CASES)
def test_case(carrier, case):
    carrier.accounts(*case.get("accounts", [{}]))
    for step in case["steps"]:
        (name, subject), *rest = step.items()
        options = dict(rest)
        if options.pop("fails", False):
            with pytest.raises(CommandError):
                STEPS[name](carrier, subject, **options)
        else:
            STEPS[name](carrier, subject, **options)
    assert_nothing_more_to_bill(carrier)


def assert_nothing_more_to_bill(carrier):
    """Bill up to date, then have billing look again at every period. It must find nothing."""
    day = max([date(2000, 1, 1), *Ledger.objects.exclude(checked_until=None).values_list("checked_until", flat=True)])
    carrier.bill(day)
    ids = list(Ledger.objects.values_list("pk", flat=True))
    BillingMark.objects.bulk_create(BillingMark(account_id=pk, since=BEGINNING) for pk in ids)
    waiting = draft_invoices(snapshot.current(), ids, day, even_if_invoiced=True)
    assert [(each.lines, each.error) for each in waiting] == [([], "")] * len(ids)
