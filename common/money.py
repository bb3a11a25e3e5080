"""Rounding and printing money. Prices are exact decimals of dollars; billed amounts are whole cents."""

from decimal import Decimal
from fractions import Fraction


def to_cents(amount: Decimal | Fraction, times: int = 1, over: int = 1) -> int:
    """Return `amount × times / over` dollars in whole cents.

    The arithmetic is exact until one rounding at the end, half away from zero.
    """
    numerator, denominator = amount.as_integer_ratio()
    numerator *= 100 * times
    denominator *= over
    # Add half a cent and round down, in whole numbers so that nothing is lost: n/d + 1/2 = (2n + d) / 2d.
    cents = (2 * abs(numerator) + denominator) // (2 * denominator)
    return -cents if numerator < 0 else cents


def dollars(cents: int) -> Decimal:
    """Return whole cents as an exact amount of dollars."""
    return Decimal(cents).scaleb(-2)


def tidy(amount: Decimal) -> Decimal:
    """Return the same amount with two decimal places, or as many more as it needs."""
    short = amount.quantize(Decimal("0.01"))
    return short if short == amount else amount.normalize()


def shortest(number: Decimal) -> Decimal:
    """Return the number with no zeros at the end of its decimals, as a percentage is printed."""
    return Decimal(f"{number.normalize():f}")


def show(amount: Decimal) -> str:
    """Return an amount of dollars as text, such as `$1,165.00`, `-$50.00` or `$0.045`."""
    sign = "-" if amount < 0 else ""
    return f"{sign}${abs(tidy(amount)):,f}"


def show_cents(cents: int | None) -> str:
    """Return an amount of cents as text in dollars. None stands for an amount that has no price yet."""
    return "not yet priced" if cents is None else show(dollars(cents))
