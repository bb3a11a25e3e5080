"""Shows that what tests/pure.py builds in memory is what the product builds from its database."""

from dataclasses import replace
from decimal import Decimal

from orders.queries import timeline_named
from tariffs import snapshot
from tariffs.keys import Key
from tests import pure
from tests.pure import day
from tests.revising import publish


def contents(tariff):
    """All that a tariff says, in its order and to the decimal place, without the ids that a database gives."""
    lines = [(tariff.code, tariff.name, tariff.state, tariff.time_zone, tariff.description)]
    lines += [replace(element, id=0) for element in tariff.elements.values()]
    for key, series in tariff.prices.items():
        lines.append((key, series.days, [rate and repr(replace(rate, revision=0)) for rate in series.values]))
    for code, series in tariff.provisions.items():
        lines.append((code, series.days, [rule and rule.model_copy(update={"revision": 0}) for rule in series.values]))
    return lines


def test_the_catalog_is_the_one_that_load_guidebooks_gives(carrier):
    loaded, built = snapshot.current(), pure.catalog()
    assert built.tariffs.keys() == loaded.tariffs.keys()
    for tariff in built:
        assert contents(tariff) == contents(loaded[tariff.code])


def test_a_revised_tariff_is_the_one_that_publishing_gives(carrier):
    row = {"offering": "ok-digiline", "element": "caller-id", "monthly": "9.00"}
    carrier.prices([row], "2026-03-01", "--publish")
    terms = {"code": "terms", "kind": "terms", "parameters": {"months": [0, 12]}, "paragraph": "F.2"}
    expiry = {"code": "expiry", "kind": "expiry", "discontinued": True}
    report = {"element": "detailed-call-report", "discontinued": True}
    publish("ok-digiline", "2026-04-01", report, provisions=[terms, expiry])

    built = pure.with_price(pure.tariff("ok-digiline"), "2026-03-01", "caller-id", monthly="9.00")
    built = pure.without_price(built, "2026-04-01", "detailed-call-report")
    built = pure.with_provision(built, "2026-04-01", "terms", months=[0, 12])
    built = pure.without_provision(built, "2026-04-01", "expiry")
    assert contents(built) == contents(snapshot.current()["ok-digiline"])


def test_a_service_is_the_one_that_an_import_gives(carrier):
    items = "basic-rate-interface @40.00", "flat-b-channel x2", "caller-id x2"
    dates = {"in_service": "2012-01-01", "term_start": "2025-07-01", "bill_from": "2026-01-01"}
    carrier.service("ok-digiline", *items, term_months=12, **dates)
    imported = timeline_named("S1")

    built = pure.service(imported.tariff, *items, term_months=12, account=imported.tenures[0].account_id, **dates)
    assert replace(built, id=imported.id) == imported


def test_later_facts_take_effect_on_their_days():
    line = pure.service("ok-digiline", "basic-rate-interface", "caller-id x2", term_months=12, in_service="2026-01-01")
    line = pure.with_items(line, "2026-02-01", "caller-id x0")
    line = pure.with_term(line, "2026-03-01", 24)
    line = pure.with_discount(line, 10, "2026-04-01")
    line = pure.transferred(line, "2026-05-01", account=2)
    line = pure.disconnected(line, "2026-06-01")

    assert [
        (state.days.end, state.holding.get(Key("caller-id")), state.term_months, state.percent_off_everything)
        for state in line.states
    ] == [
        (day("2026-02-01"), 2, 12, 0),
        (day("2026-03-01"), None, 12, 0),
        (day("2026-04-01"), None, 24, 0),
        (day("2026-05-01"), None, 24, Decimal(10)),
        (day("2026-06-01"), None, 24, Decimal(10)),
    ]
    assert [state.account_id for state in line.states] == [1, 1, 1, 1, 2]


def test_no_answer_is_remembered_from_one_copy_of_a_tariff_to_the_next():
    pure.tariff("ok-digiline").remember("question", lambda: "first")
    assert pure.catalog()["ok-digiline"].remember("question", lambda: "second") == "second"
