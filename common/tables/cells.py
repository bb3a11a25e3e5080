"""Reading one cell. Each parser raises ValueError with a cause that a person can act on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone

from common import codes, limits
from common.words import listed


@dataclass(frozen=True)
class Conventions:
    """How a file writes dates and numbers that could be read two ways.

    `decimal_mark` is None if the file does not show which mark it uses.
    """

    day_first: bool = False
    decimal_mark: str | None = "."


Parser = Callable[[str, Conventions], object]


def text(limit: int) -> Parser:
    """Return a parser for text of up to `limit` characters, with no control characters."""

    def parse(cell: str, _: Conventions) -> str:
        return limits.text(cell, limit)

    return parse


def reference(cell: str, _: Conventions) -> str:
    return limits.reference(codes.unshortened(cell))


def slug(cell: str, _: Conventions) -> str:
    return codes.slug(cell)


def code(cell: str, _: Conventions) -> str:
    return codes.code(cell)


def email(cell: str, _: Conventions) -> str:
    try:
        validate_email(cell)
    except ValidationError:
        raise ValueError(f"{cell!r} is not an email address.") from None
    if len(cell) > 254:
        raise ValueError("An email address has at most 254 characters.")
    return limits.text(cell.lower())


def telephone_number(cell: str, _: Conventions) -> str:
    """Read a telephone number, which a program may have saved as `4055550101.0` or, whole, as `4.055550101E+09`."""
    if re.fullmatch(r"\d{10,11}\.0+|\d\.\d{9}E\+0?9|1\.\d{10}E\+10", cell, re.ASCII):
        cell = str(int(Decimal(cell)))
    return codes.telephone_number(cell)


def telephone_numbers(cell: str, _: Conventions) -> tuple[str, ...]:
    """Read one or more telephone numbers, separated by commas, semicolons, slashes or spaces."""
    parts = [cell] if codes.ten_digits(cell) else re.split(r"[,;/]|(?<=\d{4})\s+", cell)
    return tuple(telephone_number(part.strip(), Conventions()) for part in parts if part.strip())


def one_of(*choices: str) -> Parser:
    """Return a parser that takes only these choices, in any case."""

    def parse(cell: str, _: Conventions) -> str:
        if codes.slug(cell) not in choices:
            raise ValueError(f"{cell!r} is not {listed(choices, 'or')}.")
        return codes.slug(cell)

    return parse


_NUMBER = {
    ".": re.compile(r"([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?|\.\d+", re.ASCII),
    ",": re.compile(r"([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?|,\d+", re.ASCII),
}


def number(cell: str, conventions: Conventions) -> Decimal:
    """Read a number as a spreadsheet may write it: `1165.5`, `$1,165.50`, `1 165,50`, `(50.00)` or `1.2E+3`."""
    if re.fullmatch(r"-?\d([.,]\d+)?[eE][-+]?\d\d?", cell):
        return Decimal(cell.replace(",", "."))
    digits = re.sub(r"(?<=\d)\s(?=\d{3}\b)|\s*\$\s*", "", cell).replace("\u2212", "-")
    sign = 1
    if negative := re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", digits):
        sign = -1
        digits = "".join(negative.groups("")).strip()
    digits = digits.removeprefix("+")
    readings = set()  # Where the file's decimal mark is not known, `1,165` has two.
    for decimal_mark, pattern in _NUMBER.items():
        if conventions.decimal_mark in (decimal_mark, None) and pattern.fullmatch(digits):
            thousands_mark = "," if decimal_mark == "." else "."
            readings.add(Decimal(digits.replace(thousands_mark, "").replace(",", ".")))
    if len(readings) > 1:
        raise ValueError(f"{cell!r} could be {listed(sorted(readings), 'or')}. Write it with no thousands separator.")
    if not readings:
        raise ValueError(f"{cell!r} is not a number such as 1165{conventions.decimal_mark or '.'}50.")
    return sign * readings.pop()


def amount(cell: str, conventions: Conventions) -> Decimal:
    """Read an amount of dollars, under 100 million and with up to six decimal places."""
    return limits.price(number(cell, conventions))


def cents(cell: str, conventions: Conventions) -> int:
    """Read an amount of dollars, and return it in whole cents."""
    return int(limits.money(number(cell, conventions)) * 100)


def whole(low: int, high: int) -> Parser:
    """Return a parser for a whole number from `low` to `high`."""

    def parse(cell: str, conventions: Conventions) -> int:
        # Nearly every cell is plain digits, which need none of the slow patterns in `number`.
        if len(cell) < 10 and cell.isascii() and cell.isdigit() and low <= int(cell) <= high:
            return int(cell)
        try:
            value = number(cell, conventions)
        except ValueError:
            raise ValueError(f"{cell!r} is not a whole number, written plainly.") from None
        if not low <= value <= high or value % 1:
            raise ValueError(f"{cell} is not a whole number from {low:,} to {high:,}.")
        return int(value)

    return parse


def share(cell: str, conventions: Conventions) -> Decimal:
    """Read a rate below 1, written as `0.12` or `12%`."""
    value = amount(cell.removesuffix("%").strip(), conventions) / (100 if cell.endswith("%") else 1)
    if not 0 <= value < 1 or value != round(value, 6):
        raise ValueError(f"{cell} is not a rate below 1 with up to six decimal places. Write 12% as 0.12 or 12%.")
    return value


_SPREADSHEET_EPOCH = date(1899, 12, 30)
_WORDED_DATES = ("%B %d %Y", "%b %d %Y", "%d %B %Y", "%d %b %Y", "%d %b %y", "%b %d %y")


def day(cell: str, conventions: Conventions) -> date:
    """Read a date written in figures, in words, or as a spreadsheet's serial number. A time of midnight is ignored."""
    bare = re.sub(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", "", cell, flags=re.IGNORECASE)
    value = _numeric_day(bare, conventions.day_first) or _worded_day(bare)
    if value is None:
        raise ValueError(f"{cell!r} is not a date such as 2026-03-01.")
    return limits.day(value)


_CLOCK = re.compile(
    r"(?:(?P<day>.+?),?[ T]+(?:at )?)"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<am_or_pm>[AP]M)?"
    r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)


def moment(cell: str, conventions: Conventions) -> datetime:
    """Read a date and time, to the second. With no offset it is left without a zone, for the caller to place."""
    try:
        value = datetime.fromisoformat(cell)
    except ValueError:
        value = _written_moment(cell, conventions)
    limits.day(value)
    return value.replace(microsecond=0) if value.microsecond else value


def day_of_moment(cell: str, conventions: Conventions) -> date:
    """Read a date that may have a time of day. One with an offset gives the carrier's own date at that time."""
    if not re.search(r":|^\d{5}[.,]\d*[1-9]", cell):
        return day(cell, conventions)
    value = moment(cell, conventions)
    # Systems that keep no time write midnight in UTC, which would be the day before here.
    return timezone.localdate(value) if value.tzinfo and value.time() != time.min else value.date()


def dollars_only(cell: str, _: Conventions) -> str:
    """Read a currency, and refuse any but US dollars."""
    if cell.upper() not in ("USD", "$", "US$", "US DOLLAR", "US DOLLARS"):
        raise ValueError(f"Amounts must be in US dollars, and this is {cell!r}.")
    return "USD"


def _written_moment(cell: str, conventions: Conventions) -> datetime:
    """Read a time that is not in ISO form: a spreadsheet's serial number, a date alone, or a date and a clock time."""
    if serial := re.fullmatch(r"[2-6]\d{4}[.,]\d+", cell):
        seconds = round(Decimal(serial[0].replace(",", ".")) * 86_400)
        return datetime.combine(_SPREADSHEET_EPOCH, time.min) + timedelta(seconds=seconds)
    if not (found := _CLOCK.fullmatch(cell)):
        if ":" in cell:
            raise ValueError(f"{cell!r} is not a time such as 2026-03-01 09:30:00, with an offset or none.")
        return datetime.combine(day(cell, conventions), time.min)
    written_day, written_hour, minute, second, am_or_pm, zone = found.groups("")
    hour = int(written_hour)
    if am_or_pm:
        hour %= 12
        if am_or_pm.upper() == "PM":
            hour += 12
    if zone.isalpha():  # Z, UTC or GMT.
        zone = "Z"
    text = f"{day(written_day, conventions)}T{hour:02}:{minute}:{second or '00'}{zone}"
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{cell} is not a time of day.") from None


def _numeric_day(cell: str, day_first: bool) -> date | None:
    """Read a date written in figures, or return None if the cell is not laid out as one."""
    if re.fullmatch(r"[2-6]\d{4}(\.0+)?", cell):  # A spreadsheet's serial number.
        return _SPREADSHEET_EPOCH + timedelta(days=int(cell[:5]))
    year_first = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", cell) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", cell)
    if year_first:
        year, month, day_of_month = map(int, year_first.groups())
    elif year_last := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", cell):
        first, separator, second, written_year = year_last.groups()
        month, day_of_month, year = int(first), int(second), int(written_year)
        if len(written_year) == 2:
            year += 1900 if year >= 69 else 2000
        if day_first:
            month, day_of_month = day_of_month, month
        elif month > 12 or separator == ".":
            raise ValueError(f"{cell} looks day first, and dates are read month first. Use the day-first option.")
    else:
        return None
    try:
        return date(year, month, day_of_month)
    except ValueError:
        raise ValueError(f"{cell} is not a day in the calendar.") from None


def _worded_day(cell: str) -> date | None:
    """Read a date that names its month, such as `March 1st, 2026`, or return None."""
    words = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b", "", cell, flags=re.IGNORECASE)
    for layout in _WORDED_DATES:
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[-,.\s]+", " ", words), layout).date()  # noqa: DTZ007
    return None
