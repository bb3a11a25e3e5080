"""`import_offering`: what it drafts, and what it leaves alone."""

import random
import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.urls import reverse

from tariffs import snapshot
from tariffs.files import examples
from tariffs.keys import PriceKey
from tariffs.models import Element, Offering, Price, Provision, Revision, SavedTrial, VariantName
from tariffs.provisions.base import Rule
from tariffs.trials.saved import trials_of
from tests.desk import member, signed_in
from tests.tariffs.files.samples import FIBER, LATER, TRIAL, edited, load
from tests.tariffs.files.test_reading import WHOLE, spoiled

ROUTER = PriceKey("router", "", None)


@pytest.fixture
def fiber(carrier):
    load(carrier, FIBER, "--publish")
    return carrier


def stored():
    return [model.history.count() for model in (Offering, Element, VariantName, Revision, Price, Provision, SavedTrial)]


def drafts():
    return list(Revision.objects.filter(status="draft").order_by("pk"))


def rows(revision):
    return {str(row): row.discontinued for row in [*revision.prices.all(), *revision.provisions.all()]}


def rule(code, day):
    return next((rule for rule in snapshot.current()["fiber"].rules(Rule, day) if rule.code == code), None)


def test_a_draft_holds_what_is_new_changed_or_gone(fiber):
    text = edited(
        *("700.00", "710.00"),
        *("  router:\n    name: Router", "  modem:\n    name: Modem"),
        *("  terms:\n    kind: terms\n    months: [0, 12]", "  expiry:\n    kind: expiry"),
    )
    load(fiber, text, "--filing-reference", "T-14", effective="2040-01-01")
    [draft] = drafts()
    assert (draft.effective_on, draft.filing_reference) == (date(2040, 1, 1), "T-14")
    changed = dict.fromkeys(["port/1g, 12-month term", "modem, any term", "expiry"], False)
    assert rows(draft) == changed | {"router, any term": True, "terms": True}


def test_the_order_of_bands_is_a_change(fiber):
    first, second = "{last_month: 6, percent: 100}", "{first_month: 7, percent: 50}"
    load(fiber, edited(second, "@", first, second, "@", first))
    assert [rows(draft) for draft in drafts()] == [{"leaving": False}]


def test_a_repeat_changes_nothing_at_any_stage(carrier, editor, approver):
    load(carrier, WHOLE)
    first, later = drafts()
    for clerk, revision, step in [(editor, first, "submit"), (approver, first, "approve"), (editor, later, "submit")]:
        before = stored()
        load(carrier, WHOLE)
        assert stored() == before
        clerk.step(revision, step)
    load(carrier, WHOLE, "--publish")
    assert Revision.objects.filter(bundled=False, status="published").count() == 2
    before = stored()
    load(carrier, WHOLE, "--publish")
    assert stored() == before


def test_a_dry_run_lists_the_changes_and_stores_nothing(fiber):
    before = stored()
    said = load(fiber, edited("15.00", "16.00", "[0, 12]", "[0, 12, 24]") + TRIAL, "--dry-run", "--publish")
    assert "monthly from $15.00 to $16.00" in said
    assert "12 and 24 months" in said
    assert stored() == before


def test_each_later_revision_is_a_draft_for_its_own_day(fiber):
    load(fiber, FIBER + LATER, effective="2040-01-01")
    [draft] = drafts()
    assert (draft.effective_on, draft.reason) == (date(2041, 1, 1), "The yearly rise.")
    assert rows(draft) == {"router, any term": False, "port/1g, 12-month term": True, "closed": False, "leaving": True}


def test_a_later_revision_that_restores_a_price_is_not_lost(fiber):
    text = edited("15.00", "9.00") + LATER.replace("16.00", "15.00")
    load(fiber, text, "--publish", effective="2040-01-01")
    prices = [snapshot.current()["fiber"].row(ROUTER, date(year, 1, 1)).monthly for year in (2039, 2040, 2041)]
    assert prices == [15, 9, 15]


def test_a_revision_that_is_already_past_is_part_of_the_first_draft_and_keeps_its_date(fiber):
    load(fiber, edited("15.00", "9.00") + LATER, "--publish", effective="2042-01-01")
    assert "The change to router, any term is not used" in fiber.remarks
    assert snapshot.current()["fiber"].row(ROUTER, date(2042, 1, 1)).monthly == 16
    assert rule("closed", date(2041, 12, 31)) is None
    assert rule("closed", date(2042, 1, 1)).since == date(2041, 1, 1)


@pytest.mark.parametrize(("change", "year"), [("[12], note: Reworded}", 2041), ("[12, 24]}", 2043)])
def test_a_rule_keeps_its_date_unless_its_terms_change(carrier, change, year):
    load(carrier, FIBER + LATER, "--publish")
    load(carrier, FIBER + LATER.replace("[12]}", change), "--publish", effective="2043-01-01")
    assert rule("closed", date(2043, 1, 1)).since == date(year, 1, 1)


def test_what_is_published_for_later_and_not_in_the_file_stays(fiber):
    fiber.prices([{"offering": "fiber", "element": "router", "monthly": 20}], "2041-01-01", "--publish")
    load(fiber, edited("15.00", "16.00"), "--publish", effective="2040-01-01")
    assert "lasts only until then" in fiber.remarks
    assert snapshot.current()["fiber"].row(ROUTER, date(2041, 1, 1)).monthly == Decimal(20)


def test_customers_cannot_see_an_offering_that_has_only_a_draft(carrier):
    load(carrier, edited("name: Fiber", "name: Unannounced"))
    user = member()
    customer = signed_in(user)
    for address in ("/guidebook/", "/api/v1/offerings/"):
        assert b"Unannounced" not in customer.get(address).content
    for address in ("/guidebook/fiber/", "/guidebook/fiber/sheet.pdf", "/api/v1/offerings/fiber/"):
        assert customer.get(address).status_code == 404
    install = reverse("request_install", args=[user.memberships.get().account_id, "fiber"])
    assert b"Unannounced" not in customer.get(install, follow=True).content
    assert b"Unannounced" not in customer.get(reverse("offerings"), follow=True).content


RENAMED = edited("name: Fiber", "name: Glass", "name: Router", "name: Gateway", "1 Gbps", "Gigabit")


def test_a_draft_changes_nothing_that_customers_see(fiber):
    user = member()
    customer, install = signed_in(user), reverse("request_install", args=[user.memberships.get().account_id, "fiber"])

    def seen():
        pages = [customer.get(address) for address in ("/guidebook/fiber/", "/api/v1/offerings/fiber/", install)]
        assert {page.status_code for page in pages} == {200}
        return [re.sub(r"[A-Za-z0-9]{32,}", "", page.text).splitlines() for page in pages]  # Without the forms' tokens.

    before = seen()
    load(fiber, RENAMED + "  modem:\n    name: Modem\n    prices: [{monthly: 5}]\n")
    assert fiber.remarks.count("is not changed") == 3
    assert seen() == before


@pytest.mark.parametrize(("first", "second"), [(["--publish"], ["--publish"]), ([], [])])
def test_names_change_on_publishing_at_once_or_while_nothing_is_published(carrier, first, second):
    load(carrier, edited("name: Fiber", "name: Fiber\ndescription: Fast."), *first)
    load(carrier, RENAMED, *second)
    tariff = snapshot.current()["fiber"]
    assert (tariff.name, tariff.label("router"), tariff.label("port/1g")) == ("Glass", "Gateway", "Port (Gigabit)")
    assert tariff.description == "Fast."
    assert Offering.history.latest().history_change_reason.startswith("Imported from offering.yaml")


def test_what_bills_depend_on_is_fixed_once_it_is_published(carrier):
    other = edited("America/Denver", "America/Chicago\nstate: TX", "name: Router", "name: Router\n    kind: charge")
    load(carrier, other)
    load(carrier, edited("name: Fiber", 'name: Fiber\nstate: ""'), "--publish")
    before = stored()
    with pytest.raises(CommandError, match=r"(?s)line 3: time_zone.*line 4: state.*line 26: kind: router"):
        load(carrier, other, "--publish")
    assert stored() == before


def test_trials_count_once_their_draft_is_published(fiber):
    offering = Offering.objects.get(code="fiber").pk
    load(fiber, edited("15.00", "16.00") + TRIAL)
    assert (list(trials_of(offering)), list(trials_of(offering, *drafts()))) == ([], ["A year of one port"])
    assert "trials saved: 1" in load(fiber, FIBER + TRIAL)
    assert list(trials_of(offering)) == ["A year of one port"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--code", "no/code"], "small letters"),
        (["--code", "x" * 41], "at most 40"),
        (["--name", ""], "cannot be blank"),
        (["--code", "new", "--name", "x" * 101], "at most 100"),
        (["--reason", " "], "needs a reason"),
        (["--filing-reference", "x" * 101], "at most 100"),
        (["--user", "nobody@example.com"], "not an active staff user"),
    ],
)
def test_a_bad_option_stores_nothing(fiber, options, words):
    before = stored()
    with pytest.raises(CommandError, match=words):
        load(fiber, edited("15.00", "16.00"), "--publish", *options)
    assert stored() == before


def test_an_example_loads_only_when_it_is_asked_for_and_from_any_folder(carrier, monkeypatch):
    assert not Offering.objects.filter(code__in=examples.codes()).exists()
    monkeypatch.chdir(carrier.folder)
    options = "--effective", "2020-01-01", "--reason", "A trial"
    carrier.run("import_offering", "colocation", *options)
    carrier.run("import_offering", "tariffs/examples/local-line.yaml", *options)
    assert Offering.objects.filter(code__in=examples.codes()).count() == 2
    with pytest.raises(CommandError, match="Did you mean colocation"):
        carrier.run("import_offering", "collocation", *options)
    with pytest.raises(CommandError, match="cannot be read"):
        carrier.run("import_offering", "colocation.yaml", *options)


def test_a_spoiled_file_is_imported_or_stores_nothing(fiber):
    chance, imported = random.Random(14), 0
    for _ in range(100):
        content, before = spoiled(chance, WHOLE), stored()
        try:
            load(fiber, content, "--publish")
        except CommandError:
            assert stored() == before
        else:
            imported += 1
            after = stored()
            load(fiber, content, "--publish")
            assert stored() == after
    assert imported
