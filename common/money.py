"""Prices are exact decimals of dollars; billed amounts are whole cents."""

from decimal import Decimal
from fractions import Fraction


def to_cents(amount: Decimal | Fraction, times: int = 1, over: int = 1) -> int:
    """`amount × times / over` in cents: exact until one rounding, half away from zero."""
    numerator, denominator = amount.as_integer_ratio()
    numerator *= 100 * times
    denominator *= over
    cents = (2 * abs(numerator) + denominator) // (2 * denominator)
    return -cents if numerator < 0 else cents


def dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def tidy(amount: Decimal) -> Decimal:
    """The same amount with two decimal places, or as many more as it needs."""
    short = amount.quantize(Decimal("0.01"))
    return short if short == amount else amount.normalize()


def shortest(number: Decimal) -> Decimal:
    """With no zeros at the end of its decimals, as a percentage is printed."""
    return Decimal(f"{number.normalize():f}")


def show(amount: Decimal) -> str:
    """`$1,165.00`, `-$50.00` or `$0.045`."""
    return f"{'-' if amount < 0 else ''}${abs(tidy(amount)):,f}"


def show_cents(cents: int | None) -> str:
    return "not yet priced" if cents is None else show(dollars(cents))
