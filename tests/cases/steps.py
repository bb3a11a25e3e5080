"""The worked cases, and the steps that both runners check. An amount is written `12.50 = how it comes about`."""

from decimal import Decimal
from pathlib import Path

import pytest
import yaml

from tests.carrier import total_by

CASES = [
    pytest.param(case, id=f"{path.stem}: {case['name']}")
    for path in sorted(Path(__file__).parent.glob("*.yaml"))
    for case in yaml.safe_load(path.read_text())
]


def stated(amount):
    return Decimal(str(amount).partition("=")[0])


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


def net(carrier, periods, account="A1"):
    for period, kinds in periods.items():
        billed = carrier.net(period, account)
        assert {kind: billed[kind] for kind in kinds} == {kind: stated(amount) for kind, amount in kinds.items()}
