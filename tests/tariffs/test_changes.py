"""The margin symbols and percentages that show how a revision changes a tariff."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tariffs.changes import AmountChange, PriceChange, compare
from tariffs.keys import PriceKey
from tests.pure import day, tariff, with_price, with_provision, without_price, without_provision

CALLER_ID = PriceKey("caller-id", "", None)
FEBRUARY_28, MARCH_1 = day("2026-02-28"), day("2026-03-01")


@pytest.fixture
def digiline():
    return tariff("ok-digiline")


def changes_on_march_1(revised):
    return compare(revised, FEBRUARY_28, revised, MARCH_1).only_changes()


def amount(text):
    return None if text is None else Decimal(text)


@pytest.mark.parametrize(
    ("old", "new", "symbol", "percent"),
    [
        pytest.param("8.50", "8.50", "", "0", id="the same"),
        pytest.param("8.50", "9.35", "I", "10", id="0.85 on 8.50"),
        pytest.param("8.50", "6.80", "R", "-20", id="1.70 off 8.50"),
        pytest.param("8.50", "0.00", "R", "-100", id="made free"),
        pytest.param("0.00", "8.50", "I", None, id="no longer free"),
        pytest.param("-50.00", "-40.00", "I", "20", id="a smaller credit is a rise"),
        pytest.param(None, "0.00", "N", None, id="new"),
        pytest.param("8.50", None, "D", None, id="discontinued"),
        pytest.param(None, None, "", None, id="never priced"),
    ],
)
def test_an_amount_has_a_symbol_and_a_percentage(old, new, symbol, percent):
    change = AmountChange(amount(old), amount(new))
    assert (change.symbol, change.percent) == (symbol, amount(percent))


def test_a_changed_row_states_each_amount_that_differs(digiline):
    """Oklahoma DigiLine, H.1: $45.50 a month and $100 to install, on 12 months."""
    revised = with_price(digiline, MARCH_1, "basic-rate-interface", 12, monthly="50.00", nonrecurring_first="80.00")
    [row] = changes_on_march_1(revised).prices
    assert row.key == PriceKey("basic-rate-interface", "", 12)
    assert row.rate.monthly == Decimal("50.00")
    assert str(row) == (
        "Basic rate interface, 12-month term (I R): "
        "monthly from $45.50 to $50.00; one-time, first unit from $100.00 to $80.00"
    )


def test_a_new_row_is_marked_new(digiline):
    [row] = changes_on_march_1(with_price(digiline, MARCH_1, "usage-package/b", 12, monthly="16.00")).prices
    assert str(row) == "Usage package (B), 12-month term (N): monthly from none to $16.00"
    assert row.wording == []


def test_a_discontinued_row_shows_its_last_price(digiline):
    [row] = changes_on_march_1(without_price(digiline, MARCH_1, "flat-b-channel")).prices
    assert str(row) == "Flat-rate B channel, any term (D): monthly from $678.00 to none"
    assert row.rate.monthly == Decimal("678.00")
    assert row.wording == []


@pytest.mark.parametrize(
    ("field", "text", "shown"),
    [
        ("usoc", "ZCX", ("USOC", "ZCN", "ZCX")),
        ("paragraph", "H.5", ("Paragraph", "H.3", "H.5")),
        ("note", "Number only.", ("Note", "", "Number only.")),
    ],
)
def test_a_change_of_wording_alone_is_marked_changed(digiline, field, text, shown):
    old = replace(digiline.row(CALLER_ID, MARCH_1), note="")
    row = PriceChange(CALLER_ID, "Caller ID", old, replace(old, **{field: text}))
    assert [(change.name, change.old, change.new) for change in row.wording] == [shown]
    assert str(row) == "Caller ID, any term (C): the same amounts"


def test_a_row_has_each_symbol_once_in_a_fixed_order(digiline):
    old = digiline.row(CALLER_ID, MARCH_1)
    new = replace(old, monthly=None, nonrecurring_first=Decimal(9), nonrecurring_additional=Decimal(9), usoc="ZCX")
    assert PriceChange(CALLER_ID, "Caller ID", old, new).symbols == "I C D"


def test_a_row_that_is_published_again_unchanged_is_listed_with_no_symbol(digiline):
    revised = with_price(digiline, MARCH_1, "caller-id", monthly="8.50")
    comparison = compare(digiline, FEBRUARY_28, revised, MARCH_1)
    assert [row.symbols for row in comparison.prices if row.key == CALLER_ID] == [""]
    assert comparison.only_changes().prices == []
    assert comparison.only_changes().tariff is revised


def test_a_row_that_is_in_force_on_neither_day_is_left_out(digiline):
    revised = without_price(digiline, FEBRUARY_28, "caller-id")
    assert CALLER_ID not in [row.key for row in compare(revised, FEBRUARY_28, revised, MARCH_1).prices]


def test_two_states_of_one_day_show_a_row_that_only_one_of_them_has(digiline):
    revised = with_price(digiline, MARCH_1, "caller-id", 12, monthly="8.00")
    assert [row.symbols for row in compare(digiline, MARCH_1, revised, MARCH_1).only_changes().prices] == ["N"]
    assert [row.symbols for row in compare(revised, MARCH_1, digiline, MARCH_1).only_changes().prices] == ["D"]


@pytest.fixture
def with_deadline(digiline):
    return with_provision(digiline, FEBRUARY_28, "deadline", "renewal-deadline", days=90)


def test_a_new_provision_has_only_a_new_sentence(digiline):
    [row] = changes_on_march_1(with_provision(digiline, MARCH_1, "fiber", "no-fiber")).provisions
    assert (row.symbols, row.rule.code, row.old_sentence) == ("N", "fiber", "")
    assert row.new_sentence.startswith("DigiLine is not available")


def test_a_discontinued_provision_has_only_its_old_sentence(digiline):
    revised = without_provision(with_provision(digiline, FEBRUARY_28, "fiber", "no-fiber"), MARCH_1, "fiber")
    [row] = changes_on_march_1(revised).provisions
    assert (row.symbols, row.rule.code, row.new_sentence) == ("D", "fiber", "")
    assert row.old_sentence.startswith("DigiLine is not available")


def test_a_changed_provision_states_both_figures(with_deadline):
    [row] = changes_on_march_1(with_provision(with_deadline, MARCH_1, "deadline", days=60)).provisions
    assert (row.symbols, row.old.days, row.rule.days) == ("C", 90, 60)
    assert "90 days" in row.old_sentence
    assert "60 days" in row.new_sentence


def test_a_provision_that_is_published_again_unchanged_is_no_change(with_deadline):
    assert changes_on_march_1(with_provision(with_deadline, MARCH_1, "deadline", days=90)).provisions == []
