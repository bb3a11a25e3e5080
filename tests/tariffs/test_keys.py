"""How items and prices are named, and what a selector matches."""

import pytest

from tariffs.keys import Key, PriceKey, count, selects, term_name


@pytest.mark.parametrize(
    ("text", "element", "variant"),
    [
        ("evc", "evc", ""),
        ("connection/1g", "connection", "1g"),
        ("ico-trunk-mileage/1g/10-25", "ico-trunk-mileage", "1g/10-25"),
    ],
)
def test_the_variant_is_everything_after_the_first_slash(text, element, variant):
    assert Key.parse(text) == Key(element, variant)
    assert str(Key(element, variant)) == text


def test_a_prices_item_is_its_key_without_the_term():
    assert PriceKey("connection", "1g", 36).item == Key("connection", "1g")


@pytest.mark.parametrize(
    ("term", "query"),
    [
        pytest.param(0, "element=completed-call&variant=50000%2B&term=0", id="month-to-month"),
        pytest.param(None, "element=completed-call&variant=50000%2B", id="any term"),
    ],
)
def test_a_link_to_a_price_tells_month_to_month_from_any_term(term, query):
    assert PriceKey("completed-call", "50000+", term).query == query


@pytest.mark.parametrize(
    ("selector", "matches"),
    [
        ("ico-trunk-mileage", True),
        ("ico-trunk-mileage/100m", True),
        ("ico-trunk-mileage/100m/10-25", True),
        ("ico-trunk-mileage/100m/25-35", False),
        ("ico-trunk-mileage/10", False),
        ("ico-trunk", False),
    ],
)
def test_a_selector_matches_whole_parts_from_the_left(selector, matches):
    assert selects(("evc", selector), Key("ico-trunk-mileage", "100m/10-25")) is matches


def test_a_unit_counts_once_however_many_selectors_match_it():
    holding = {Key("connection", "10m"): 2, Key("connection", "1g"): 1, Key("evc"): 8}
    assert count(("connection", "connection/1g"), holding) == 3
    assert count((), holding) == 0


@pytest.mark.parametrize(("months", "name"), [(None, "any term"), (0, "month-to-month"), (36, "36-month term")])
def test_a_term_is_named_by_its_length(months, name):
    assert term_name(months) == name
