"""Reads and writes ZIP codes, times, weekdays and shares in the forms that people use."""

import re

from common.codes import telephone_number

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_ZIP = re.compile(r"(\d{3,5})[- +](\d{1,4})|(\d{3,9})", re.ASCII)
_CLOCK = re.compile(r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::00)?)? ?(?P<half>[ap]m)?", re.ASCII)


def zip_code(text: str) -> str:
    """Read a ZIP code as five to nine digits, and put back any leading zeros that a spreadsheet dropped."""
    if not (found := _ZIP.fullmatch(text.strip())):
        raise ValueError(f"{text[:40]!r} is not a ZIP code such as 73102, 73102-12 or 73102-1234.")
    before_hyphen, after_hyphen, unbroken = found.groups()
    if unbroken:
        return unbroken.zfill(5)
    return before_hyphen.zfill(5) + after_hyphen


def show_zip(digits: str) -> str:
    return f"{digits[:5]}-{digits[5:]}" if len(digits) > 5 else digits


def show_number(digits: str) -> str:
    return f"{digits[:3]}-{digits[3:6]}-{digits[6:]}"


def clock(text: str) -> str:
    """Read a time such as `17:30` or `5:30 pm`, and return it as HH:MM. The end of a day is 24:00."""
    if found := _CLOCK.fullmatch(text.strip().lower()):
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
        if not found["half"] and (hour, minute) <= (24, 0):
            return f"{hour:02}:{minute:02}"
        if found["half"] and 1 <= hour <= 12:
            hour %= 12
            if found["half"] == "pm":
                hour += 12
            return f"{hour:02}:{minute:02}"
    raise ValueError(f"{text[:40]!r} is not a time such as 17:30 or 5:30 pm.")


def weekdays(text: str) -> tuple[str, ...]:
    """Read days such as `mon-fri` or `Saturday Sunday`, and return their short names from Monday on."""
    days: set[str] = set()
    for part in re.split(r"[\s,;]+", text.strip().lower()):
        names = part.split("-")
        first, last = _day_number(names[0]), _day_number(names[-1])
        if first is None or last is None or len(names) > 2:
            raise ValueError(f"{text[:40]!r} is not weekdays such as mon-fri or sat sun.")
        if last < first:  # Such as fri-mon, which runs on into the next week.
            last += 7
        days.update(WEEKDAYS[number % 7] for number in range(first, last + 1))
    return tuple(day for day in WEEKDAYS if day in days)


def _day_number(letters: str) -> int | None:
    """Return the number of the day whose name starts with these three or more letters. Monday is 0."""
    if len(letters) < 3:
        return None
    for number, name in enumerate(DAY_NAMES):
        if name.lower().startswith(letters):
            return number
    return None


def shares(text: str) -> list[dict[str, object]]:
    """Read destinations such as `405-555-0101 60%, 405-555-0102 40%`. One with no percentage gets 100."""
    destinations: list[dict[str, object]] = []
    for part in re.split(r"[,;\n]", text):
        written = part.strip()
        if percent := re.search(r"\s(\d{1,3}) ?%$", written, re.ASCII):
            destinations.append({"number": telephone_number(written[: percent.start()]), "percent": int(percent[1])})
        elif written:
            destinations.append({"number": telephone_number(written), "percent": 100})
    return destinations
