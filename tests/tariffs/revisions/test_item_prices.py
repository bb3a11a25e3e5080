from dataclasses import replace
from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tariffs.catalog import AMOUNTS, Rate
from tariffs.revisions.item_prices import ItemPrices

BLANK = Rate(None, None, None, None, usoc="", paragraph="", note="", revision=1, since=date.min)
TERMS = [0, 12, 36]
ONCE = "nonrecurring_first"


def after(prices, typed):
    rows = dict(prices.rows)
    for term, fields in prices.changes(typed).items():
        if fields is None:
            del rows[term]
        else:
            rows[term] = replace(rows.get(term, BLANK), **fields)
    return ItemPrices(prices.kind, rows)


def amounts(prices):
    return {term: (rate.monthly, rate.nonrecurring_first) for term, rate in prices.rows.items()}


def port():
    return after(ItemPrices("item", {}), {(0, "monthly"): 900, (12, "monthly"): 700, (None, ONCE): 500})


def test_a_shared_one_time_price_goes_into_each_priced_term_and_is_shown_once():
    assert amounts(port()) == {0: (900, 500), 12: (700, 500)}
    assert [port().shown(term, ONCE) for term in (None, 0, 12)] == [500, None, None]


def test_a_further_term_takes_the_shared_price_and_a_cleared_one_ends():
    assert amounts(after(port(), {(36, "monthly"): 550, (0, "monthly"): None})) == {12: (700, 500), 36: (550, 500)}


def test_a_term_keeps_its_own_price_when_the_shared_one_changes():
    fiber = after(ItemPrices("item", {}), {(None, "monthly"): 60, (None, ONCE): 600, (36, ONCE): 150})
    assert amounts(after(fiber, {(None, "monthly"): 65, (None, ONCE): 700})) == {None: (65, 700), 36: (65, 150)}


cells = st.dictionaries(
    st.tuples(st.sampled_from([None, *TERMS]), st.sampled_from(["monthly", ONCE])),
    st.none() | st.integers(0, 3).map(Decimal),
)


@given(st.lists(cells, max_size=4))
def test_after_any_saves_each_term_with_a_monthly_price_charges_what_the_grid_showed(saves):
    prices = ItemPrices("item", {})
    for typed in saves:
        seen = {(term, amount): prices.shown(term, amount) for term in [None, *TERMS] for amount in AMOUNTS}
        typed = {cell: value for cell, value in typed.items() if value != seen[cell]}
        seen |= typed
        prices = after(prices, typed)
        for term in TERMS:
            own_or_shared = [seen[None, name] if seen[term, name] is None else seen[term, name] for name in AMOUNTS]
            if own_or_shared[0] is None:
                assert prices.charged(term, "monthly") is None
            else:
                assert [prices.charged(term, name) for name in AMOUNTS] == own_or_shared
