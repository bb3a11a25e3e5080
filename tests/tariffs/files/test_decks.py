"""Rate decks within an offering's file."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from tariffs import snapshot
from tariffs.files import writing
from tariffs.files.reading import parse
from tariffs.models import Revision, StoredDeck
from tariffs.prefixes import DeckRate
from tariffs.provisions.metering import RateDeck
from tests.tariffs.files.samples import CALLS, edited, load
from tests.tariffs.files.test_reading import problems


def rates(code, day):
    tariff = snapshot.current()[code]
    return tariff.decks[tariff.rule(RateDeck, day).deck].rates


def test_a_deck_is_imported_and_exported_as_it_was_written(carrier):
    load(carrier, CALLS, "--publish")
    assert rates("calls", date(2020, 1, 1)) == {
        "1": DeckRate(Decimal("0.01"), 6, 6, "Canada, and the US"),
        "44": DeckRate(Decimal("0.15"), None, None, "=UK"),
    }
    assert carrier.run("export_offering", "calls").partition("\n")[2] == CALLS
    assert "provisions changed: 0" in load(carrier, CALLS)


def test_a_changed_rate_is_dated_and_travels_with_its_date(carrier):
    load(carrier, CALLS, "--publish")
    load(carrier, edited("0.15", "0.20", text=CALLS), "--publish", effective="2040-01-01")
    load(carrier, carrier.run("export_offering", "calls"), "--publish", "--code", "copy")
    prices = [rates("copy", date(year, 1, 1))["44"].per_minute for year in (2039, 2040)]
    assert prices == [Decimal("0.15"), Decimal("0.20")]


def test_a_deck_may_go_by_its_digest_where_it_is_stored(carrier):
    load(carrier, CALLS, "--publish")
    text = carrier.run("export_offering", "calls", "--without-decks")
    assert "prefix" not in text
    assert "provisions changed: 0" in load(carrier, text)
    digest = parse(CALLS.encode()).decks["outbound"].digest
    with pytest.raises(CommandError, match="line 12: deck: No deck with this digest is stored here"):
        load(carrier, text.replace(digest, "a" * 64))
    load(carrier, text.replace(f"    deck: {digest}\n", ""))
    assert "the one in force is no longer used" in carrier.remarks


def test_a_deck_that_would_make_the_file_too_large_goes_by_its_digest(monkeypatch):
    book = parse(CALLS.encode())
    monkeypatch.setattr(writing, "LARGEST_FILE_MB", 0)
    again = parse(writing.as_yaml(book).encode())
    assert (again.provisions, again.decks) == (book.provisions, {})


def test_a_dry_run_stores_no_deck(carrier):
    load(carrier, CALLS, "--dry-run")
    assert not StoredDeck.objects.exists()
    assert not Revision.objects.filter(bundled=False).exists()


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("deck: outbound", "deck: outbond", 10, "Did you mean outbound?"),
        ("    deck: outbound\n", "", 18, "No provision uses this deck"),
        ("outbound: |", "outbound: >", 19, "a | and then"),
        ("then_seconds", "then_secs", 20, "then_secs"),
        ("44,", "4x,", 22, "not a prefix"),
        ("44,", "1,", 22, "Line 21 has this prefix too"),
        ("0.15", "-1", 22, "below zero"),
    ],
)
def test_a_slip_in_a_deck_names_the_files_own_line(old, new, line, words):
    [problem] = problems(edited(old, new, text=CALLS))
    assert problem.startswith((f"line {line}:", f"line {line},"))
    assert words in problem
