from decimal import Decimal

import pytest

from common.money import show, to_cents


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
