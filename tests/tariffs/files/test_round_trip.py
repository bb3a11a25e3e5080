"""An offering that is exported, and imported under a new code, has the same prices and gives the same bills."""

import re
from datetime import date

import pytest

from common.periods import BEGINNING
from tariffs import snapshot
from tariffs.bundle import files
from tariffs.files import examples
from tariffs.files.reading import parse
from tariffs.models import Revision
from tariffs.provisions.base import Rule
from tariffs.revisions.editing import values_of
from tests.cases import test_worked_cases
from tests.cases.steps import CASES
from tests.tariffs.files.samples import FIBER, LATER, TRIAL, edited, load

BUNDLED = sorted(path.stem for path in files.FOLDER.glob("*.yaml"))


def copy(carrier, code, effective):
    text = carrier.run("export_offering", code)
    load(carrier, text, "--code", "copy", "--publish", effective=effective)
    return text


def said_on(code, day):
    """All that a tariff says on a day, in its order."""
    tariff = snapshot.current()[code]
    prices = [(key, tariff.label(key.item), values_of(rate)) for key, rate in tariff.sheet(day).items()]
    rules = [(rule.code, rule.parameters(), rule.sentence(tariff), rule.note) for rule in tariff.rules(Rule, day)]
    return prices, rules, tariff.keys_on(day), tariff.terms(day)


def renamed(value, code):
    if isinstance(value, dict):
        return {
            key: "copy" if (key, item) == ("offering", code) else renamed(item, code) for key, item in value.items()
        }
    return [renamed(item, code) for item in value] if isinstance(value, list) else value


def worked_cases(code):
    """The cases that bill this offering and no other."""
    cases = [param.values[0] for param in CASES]
    alone = [case for case in cases if set(re.findall(r"'offering': '([^']+)'", str(case))) == {code}]
    return [case for case in alone if any("bill" in step for step in case["steps"])]


@pytest.mark.parametrize("code", BUNDLED)
def test_a_copy_of_a_bundled_offering_has_its_prices_and_bills(carrier, code):
    text = copy(carrier, code, BEGINNING)
    for day in snapshot.current()[code].change_days:
        assert said_on("copy", day) == said_on(code, day)
    revisions = Revision.objects.count()
    load(carrier, text)
    assert Revision.objects.count() == revisions

    case = max(worked_cases(code), key=lambda case: len(case["steps"]))
    test_worked_cases.test_case(carrier, renamed(case, code))


def test_an_example_is_exported_as_it_was_written(carrier):
    for code in examples.codes():
        carrier.run("import_offering", code, "--effective", "2020-01-01", "--reason", "A trial", "--publish")
        exported, written = parse(carrier.run("export_offering", code).encode()), examples.read(code)
        assert (exported.provisions, exported.trials) == (written.provisions, written.trials)
        assert "changed: 0; provisions changed: 0" in load(carrier, carrier.run("export_offering", code))


def test_an_export_reads_as_a_hand_written_file(carrier):
    load(carrier, FIBER, "--publish")
    assert carrier.run("export_offering", "fiber").partition("\n")[2] == FIBER


def test_what_is_published_for_later_travels_with_its_date_and_so_do_trials(carrier):
    load(carrier, FIBER + LATER + TRIAL, "--publish")
    assert "reason: The yearly rise." in copy(carrier, "fiber", "2020-01-01")
    for day in (date(2040, 12, 31), date(2041, 1, 1)):
        assert said_on("copy", day) == said_on("fiber", day)
    assert "A year of one port:" in carrier.run("export_offering", "copy")
    later = carrier.run("export_offering", "fiber", "--on", "2041-01-01")
    assert "16.00" in later
    assert "15.00" not in later


def test_a_reworded_rule_is_in_a_copy_from_its_start(carrier):
    load(carrier, FIBER, "--publish")
    load(carrier, edited("percent: 50", "percent: 40"), "--publish", effective="2022-01-01")
    copy(carrier, "fiber", "2010-01-01")
    assert said_on("copy", date(2010, 1, 1)) == said_on("fiber", date(2022, 1, 1))


@pytest.mark.parametrize("effective", ["2010-01-01", "2025-01-01"])
@pytest.mark.parametrize(("reworded", "expected"), [("[0, 12]", (0,)), ("[0, 12, 24]", (0, 12, 24))])
def test_of_two_rules_of_a_kind_the_same_one_holds_in_a_copy(carrier, effective, reworded, expected):
    rival = edited("provisions:", "provisions:\n  rival: {kind: terms, months: [0], since: 2021-01-01}")
    load(carrier, rival, "--publish")
    load(carrier, rival.replace("[0, 12]", reworded), "--publish", effective="2022-01-01")
    copy(carrier, "fiber", effective)
    assert [snapshot.current()[code].terms(date(2025, 1, 1)) for code in ("fiber", "copy")] == [expected] * 2


def test_a_rule_may_still_name_a_variant_that_is_no_longer_priced(carrier):
    named = edited("[port]", "[port, router/old]", "[{monthly: 15.00}]", "[{variant: old, monthly: 15.00}]")
    load(carrier, named + "revisions: [{effective: 2021-01-01, reason: Gone, prices: {router: [{variant: old, "
         "discontinued: true}]}}]", "--publish")  # fmt: skip
    text = copy(carrier, "fiber", "2022-01-01")
    assert "15.00" not in text
    assert "provisions changed: 0" in load(carrier, text, effective="2022-01-01")
    assert "is not changed" not in carrier.remarks


@pytest.mark.parametrize(("product", "expected"), [("fiber", "copy"), ("ok-supertrunk", "ok-supertrunk")])
def test_a_waiver_follows_a_new_code_only_if_it_names_its_own_offering(product, expected):
    text = edited("provisions:", f"provisions:\n  waiver: {{kind: replacement-waiver, product: {product}}}")
    book = parse(text.encode())
    assert book.renamed(code="copy").provisions["waiver"].product == expected
    assert book.provisions["waiver"].product == product
