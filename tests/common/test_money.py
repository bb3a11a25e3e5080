from decimal import Decimal
from fractions import Fraction

import pytest

from common.money import dollars, shortest, show, show_cents, tidy, to_cents


@pytest.mark.parametrize(
    ("amount", "times", "over", "cents"),
    [("6.25", 15, 30, 313), ("-6.25", 15, 30, -313), ("0.045", 3, 1, 14), ("250", 14, 30, 11667), ("0.004", 1, 1, 0)],
)
def test_one_rounding_half_away_from_zero(amount, times, over, cents):
    assert to_cents(Decimal(amount), times, over) == cents


@pytest.mark.parametrize(
    ("amount", "text"), [("1165", "$1,165.00"), ("-50.000000", "-$50.00"), ("0.045000", "$0.045"), ("0E-6", "$0.00")]
)
def test_amounts_show_every_digit_that_matters(amount, text):
    assert show(Decimal(amount)) == text


@pytest.mark.parametrize(
    ("amount", "cents"),
    [("0", 0), ("0.004999", 0), ("0.005", 1), ("-0.004999", 0), ("-0.005", -1), ("0.01", 1), ("3190", 3190_00)],
)
def test_half_a_cent_is_the_least_that_rounds_to_a_cent(amount, cents):
    assert to_cents(Decimal(amount)) == cents


def test_a_fraction_is_exact_until_it_is_rounded():
    """Arkansas PRI P.7.b: $5,000 ÷ 36 × 24 is $3,333.33. Rounding the $138.888… first would make it $3,333.36."""
    assert to_cents(Fraction(5000, 36), 24) == 3333_33


@pytest.mark.parametrize(("cents", "amount"), [(1617_75, "1617.75"), (-50_00, "-50.00"), (1, "0.01"), (0, "0.00")])
def test_cents_become_dollars_with_two_places(cents, amount):
    assert str(dollars(cents)) == amount


@pytest.mark.parametrize(("amount", "text"), [("45.5", "45.50"), ("750.000000", "750.00"), ("0.078400", "0.0784")])
def test_a_tidy_price_has_two_places_or_as_many_as_it_needs(amount, text):
    assert str(tidy(Decimal(amount))) == text


@pytest.mark.parametrize(("percent", "text"), [("50.00", "50"), ("100", "100"), ("12.50", "12.5"), ("0.00", "0")])
def test_a_percentage_loses_only_the_zeros_after_its_point(percent, text):
    assert str(shortest(Decimal(percent))) == text


@pytest.mark.parametrize(
    ("cents", "text"), [(1617_75, "$1,617.75"), (-1, "-$0.01"), (0, "$0.00"), (None, "not yet priced")]
)
def test_cents_show_as_dollars_and_no_price_is_not_zero(cents, text):
    assert show_cents(cents) == text
