import csv
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

from common.history import Audit
from common.periods import LATEST
from tariffs import snapshot
from tariffs.bundle import files, loading
from tariffs.keys import Key
from tariffs.models import Element, Revision
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tests.revising import publish

ROOT = Path(__file__).parents[3]


def monthly(element, day):
    return snapshot.current()["mo-digiline"].rate(Key(element), 0, date.fromisoformat(day)).monthly


def test_every_printed_price_is_loaded_and_no_other(carrier):
    printed = list(csv.DictReader((Path(__file__).parent / "printed_prices.csv").read_text().splitlines()))
    exported = [
        {name: row[name] for name in printed[0]} for row in carrier.export("export_prices", "--on", "2026-01-01")
    ]
    assert len(printed) == 853
    assert sorted(exported, key=str) == sorted(printed, key=str)


def test_every_provision_names_real_elements_cites_a_paragraph_and_reads_as_a_sentence(carrier):
    catalog = snapshot.current()
    assert len(catalog.tariffs) == 12
    for tariff in catalog:
        for rule in tariff.rules(Rule, LATEST):
            assert all(map(tariff.knows, rule.selectors())), (tariff.code, rule.code)
            assert rule.paragraph
            assert re.fullmatch(r"[A-Z].*\.", rule.sentence(tariff))


def test_loading_again_adds_nothing(carrier):
    before = Revision.objects.count()
    assert "already loaded" in carrier.run("load_guidebooks")
    assert Revision.objects.count() == before


def test_a_corrected_bundle_arrives_but_never_over_what_staff_did(carrier):
    publish("mo-digiline", "1900-01-01", {"element": "caller-id", "monthly": "9.25"})
    element = Element.objects.get(offering__code="mo-digiline", code="caller-id")
    element.name = "Who is calling"
    element.save()
    [book] = [book for book in files.read() if book.code == "mo-digiline"]
    for code in ("caller-id", "call-pickup"):
        book.elements[code].prices[0].monthly = Decimal("0.75")

    assert loading.load([book], Audit.by_system("operator", "Upgrade")) == {"price": 1}
    assert (monthly("caller-id", "2026-01-01"), monthly("call-pickup", "2026-01-01")) == (
        Decimal("9.25"),
        Decimal("0.75"),
    )
    assert snapshot.current()["mo-digiline"].label("caller-id") == "Who is calling"


def test_no_python_names_an_offering_or_element():
    books = files.read()
    # Codes of one word, such as "number" or "move", are also plain English.
    codes = {book.code for book in books} | {code for book in books for code in book.elements if "-" in code}
    names = {book.name for book in books}

    def named_in(source):
        quoted = re.findall(r"""["']([a-z0-9-]+)(?=["'/])""", source)
        return [*codes.intersection(quoted), *(name for name in names if name in source)]

    assert named_in("'ok-csme', f('caller-id/x')") != []
    apps = ("accounts", "billing", "common", "config", "orders", "tariffs")
    found = {str(path): named_in(path.read_text()) for app in apps for path in (ROOT / app).rglob("*.py")}
    assert len(found) > 50
    assert {path: words for path, words in found.items() if words} == {}


def test_the_manual_explains_every_kind_of_provision():
    manual = (ROOT / "docs/provisions.md").read_text()
    assert [kind.title for kind in KINDS.values() if f"\n| {kind.title} |" not in manual] == []
