"""A deck's rows, its digest, and the numbers that are looked up in it."""

import hashlib
import random
from decimal import Decimal

import pytest

from tariffs.deck_changes import compare_decks
from tariffs.dialing import as_dialed, international
from tariffs.prefixes import BadDeck, Deck, DeckRate


def deck(**prices):
    return Deck.of((name.removeprefix("p"), DeckRate(Decimal(price))) for name, price in prices.items())


def test_the_digest_is_that_of_the_rows_however_they_were_written():
    assert deck(p44="0.150", p1="1").digest == hashlib.sha256(b"1,1.00,,,\r\n44,0.15,,,\r\n").hexdigest()


def test_a_deck_comes_back_from_its_text():
    rates = {"": DeckRate(Decimal("0.000001")), "225": DeckRate(Decimal(2), 30, 6, 'Côte "d\'Ivoire",\nmobile')}
    assert Deck.from_text(Deck.of(rates.items()).as_text()).rates == rates


@pytest.mark.parametrize("prices", [{}, {"p4a": "1"}, {"p1": "-1"}, {"p1": "0.0000001"}, {"p1": "NaN"}])
def test_rows_that_make_no_deck(prices):
    with pytest.raises(BadDeck):
        deck(**prices)


def test_the_longest_prefix_is_the_one_that_a_search_of_every_row_finds():
    chance = random.Random(1)
    digits = ["".join(chance.choices("123", k=chance.randint(2, 7))) for _ in range(400)]
    prefixes, numbers = digits[:40], [*digits[40:], "1"]
    rates = Deck.of((prefix, DeckRate(Decimal(1))) for prefix in prefixes)
    for number in numbers:
        assert rates.longest_prefix(number) == max(filter(number.startswith, prefixes), key=len, default=None)


def test_differences_are_counted_and_the_largest_are_shown():
    old = deck(p1="0.01", p7="0.20", p33="0.10", p44="0.15", p52="0.03")
    new = deck(p1="0.02", p7="0.20", p33="0.50", p44="0.10", p49="0.04")
    assert [(group.title, group.prefixes, str(group.examples[0])) for group in compare_decks(old, new)] == [
        ("Raised", 2, "33: $0.10 → $0.50"),
        ("Lowered", 1, "44: $0.15 → $0.10"),
        ("Added", 1, "49: $0.04"),
        ("Removed", 1, "52: $0.03"),
    ]


@pytest.mark.parametrize(
    ("text", "written", "dialed"),
    [
        ("+44 (0)20 7946 0103", "442079460103", "442079460103"),
        ("011442079460103", "442079460103", "442079460103"),
        ("(212) 555-0101", "12125550101", "12125550101"),
        ("2205550106", "2205550106", "12205550106"),
        ("411", "411", None),
        ("02079460103", None, None),
        ("anonymous", None, None),
    ],
)
def test_numbers_as_they_are_written_and_as_they_are_dialed(text, written, dialed):
    assert (international(text), as_dialed(text)) == (written, dialed)
