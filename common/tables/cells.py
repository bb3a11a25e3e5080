"""Reading one cell. Each parser raises ValueError with a cause that a person can act on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from common import codes
from common.periods import BEGINNING, LATEST
from common.words import listed


@dataclass(frozen=True)
class Conventions:
    """How a file writes what could be read two ways. No decimal mark means that the file does not show one."""

    day_first: bool = False
    decimal_mark: str | None = "."


Parser = Callable[[str, Conventions], object]


def text(limit: int) -> Parser:
    def parse(cell: str, _: Conventions) -> str:
        if len(cell) > limit:
            raise ValueError(f"This has {len(cell):,} characters, and the limit is {limit:,}.")
        if not cell.isprintable() and (control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]", cell)):
            raise ValueError(f"This holds the control character {control[0]!r}.")
        return cell

    return parse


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
    return cell.lower()


def telephone_numbers(cell: str, _: Conventions) -> tuple[str, ...]:
    parts = [cell] if codes.ten_digits(cell) else re.split(r"[,;/]|(?<=\d{4})\s+", cell)
    return tuple(codes.telephone_number(part) for part in parts if part.strip())


def one_of(*choices: str) -> Parser:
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
    if re.fullmatch(r"-?\d([.,]\d+)?[eE][-+]?\d\d?", cell):
        return Decimal(cell.replace(",", "."))
    digits = re.sub(r"(?<=\d)\s(?=\d{3}\b)|\s*\$\s*", "", cell).replace("\u2212", "-")
    sign = 1
    if negative := re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", digits):
        sign, digits = -1, "".join(negative.groups("")).strip()
    readings = {
        Decimal(digits.removeprefix("+").replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if conventions.decimal_mark in (mark, None) and pattern.fullmatch(digits.removeprefix("+"))
    }
    if len(readings) > 1:
        raise ValueError(f"{cell!r} could be {listed(sorted(readings), 'or')}. Write it with no thousands separator.")
    if not readings:
        raise ValueError(f"{cell!r} is not a number such as 1165{conventions.decimal_mark or '.'}50.")
    return sign * readings.pop()


def amount(cell: str, conventions: Conventions) -> Decimal:
    value = number(cell, conventions)
    if abs(value) >= 10**8:
        raise ValueError(f"{cell} is too large: a price is under $100,000,000.")
    if value != round(value, 6):
        raise ValueError(f"{cell} has more than six decimal places.")
    return value


def cents(cell: str, conventions: Conventions) -> int:
    value = amount(cell, conventions) * 100
    if value % 1:
        raise ValueError(f"{cell} is not a whole number of cents.")
    return int(value)


def whole(low: int, high: int) -> Parser:
    def parse(cell: str, conventions: Conventions) -> int:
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
    """`0.12` or `12%`."""
    value = amount(cell.removesuffix("%").strip(), conventions) / (100 if cell.endswith("%") else 1)
    if not 0 <= value < 1 or value != round(value, 6):
        raise ValueError(f"{cell} is not a rate below 1 with up to six decimal places. Write 12% as 0.12 or 12%.")
    return value


_SPREADSHEET_EPOCH = date(1899, 12, 30)
_WORDED_DATES = ("%B %d %Y", "%b %d %Y", "%d %B %Y", "%d %b %Y", "%d %b %y", "%b %d %y")


def day(cell: str, conventions: Conventions) -> date:
    bare = re.sub(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", "", cell, flags=re.IGNORECASE)
    value = _numeric_day(bare, conventions.day_first) or _worded_day(bare)
    if value is None:
        raise ValueError(f"{cell!r} is not a date such as 2026-03-01.")
    if not BEGINNING <= value <= LATEST:
        raise ValueError(f"{cell} is not between {BEGINNING.year} and {LATEST.year}.")
    return value


_CLOCK = re.compile(
    r"(?:(.+?),?[ T]+(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([AP]M)? ?(Z|UTC|GMT|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)


def moment(cell: str, conventions: Conventions) -> datetime:
    """To the second. With no offset it is left without a zone, for the caller to place."""
    try:
        value = datetime.fromisoformat(cell)
    except ValueError:
        value = _written_moment(cell, conventions)
    if not BEGINNING.year < value.year <= LATEST.year:
        raise ValueError(f"{cell} is not between {BEGINNING.year} and {LATEST.year}.")
    return value.replace(microsecond=0) if value.microsecond else value


def _written_moment(cell: str, conventions: Conventions) -> datetime:
    if serial := re.fullmatch(r"[2-6]\d{4}[.,]\d+", cell):
        seconds = round(Decimal(serial[0].replace(",", ".")) * 86_400)
        return datetime.combine(_SPREADSHEET_EPOCH, time.min) + timedelta(seconds=seconds)
    if not (found := _CLOCK.fullmatch(cell)):
        if ":" in cell:
            raise ValueError(f"{cell!r} is not a time such as 2026-03-01 09:30:00, with an offset or none.")
        return datetime.combine(day(cell, conventions), time.min)
    hour = int(found[2]) % 12 + 12 * (found[5].upper() == "PM") if found[5] else int(found[2])
    offset = "" if not found[6] else found[6] if found[6][0] in "+-" else "Z"
    text = f"{day(found[1], conventions)}T{hour:02}:{found[3]}:{found[4] or '00'}{offset}"
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{cell} is not a time of day.") from None


def _numeric_day(cell: str, day_first: bool) -> date | None:
    if re.fullmatch(r"[2-6]\d{4}(\.0+)?", cell):
        return _SPREADSHEET_EPOCH + timedelta(days=int(cell[:5]))
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", cell) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", cell):
        year, month, day_of_month = map(int, found.groups())
    elif found := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", cell):
        month, day_of_month, year = int(found[1]), int(found[3]), int(found[4])
        if len(found[4]) == 2:
            year += 1900 if year >= 69 else 2000
        if day_first:
            month, day_of_month = day_of_month, month
        elif month > 12 or found[2] == ".":
            raise ValueError(f"{cell} looks day first, and dates are read month first. Use the day-first option.")
    else:
        return None
    try:
        return date(year, month, day_of_month)
    except ValueError:
        raise ValueError(f"{cell} is not a day in the calendar.") from None


def _worded_day(cell: str) -> date | None:
    words = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b", "", cell, flags=re.IGNORECASE)
    for layout in _WORDED_DATES:
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[-,.\s]+", " ", words), layout).date()  # noqa: DTZ007
    return None
