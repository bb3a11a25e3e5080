"""How people write ZIP codes, times, weekdays and shares."""

import re

from common.codes import telephone_number

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_ZIP = re.compile(r"(\d{3,5})[- +](\d{1,4})|(\d{3,9})", re.ASCII)


def zip_code(text: str) -> str:
    """Five to nine digits, with any leading zeros that a spreadsheet dropped."""
    if not (found := _ZIP.fullmatch(text.strip())):
        raise ValueError(f"{text[:40]!r} is not a ZIP code such as 73102, 73102-12 or 73102-1234.")
    return found[3].zfill(5) if found[3] else found[1].zfill(5) + found[2]


def show_zip(digits: str) -> str:
    return f"{digits[:5]}-{digits[5:]}" if digits[5:] else digits


def show_number(digits: str) -> str:
    return f"{digits[:3]}-{digits[3:6]}-{digits[6:]}"


def clock(text: str) -> str:
    """As HH:MM. The end of a day is 24:00."""
    found = re.fullmatch(r"(\d\d?)(?::([0-5]\d)(?::00)?)? ?([ap]m)?", text.strip().lower(), re.ASCII)
    hour, minute = (int(found[1]), int(found[2] or 0)) if found else (99, 0)
    if found and found[3]:
        hour = hour % 12 + 12 * (found[3] == "pm") if 1 <= hour <= 12 else 99
    if (hour, minute) > (24, 0):
        raise ValueError(f"{text[:40]!r} is not a time such as 17:30 or 5:30 pm.")
    return f"{hour:02}:{minute:02}"


def weekdays(text: str) -> tuple[str, ...]:
    """From such as `mon-fri` or `Saturday Sunday`."""
    days: list[str] = []
    for part in re.split(r"[\s,;]+", text.strip().lower()):
        ends = [
            next((n for n, name in enumerate(DAY_NAMES) if each[2:] and name.lower().startswith(each)), -1)
            for each in part.split("-")
        ]
        if -1 in ends or len(ends) > 2:
            raise ValueError(f"{text[:40]!r} is not weekdays such as mon-fri or sat sun.")
        days += [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return tuple(day for day in WEEKDAYS if day in days)


def shares(text: str) -> list[dict[str, object]]:
    """From such as `405-555-0101 60%, 405-555-0102 40%`."""
    found: list[dict[str, object]] = []
    for part in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        percent = re.search(r"\s(\d{1,3}) ?%$", part, re.ASCII)
        number = telephone_number(part[: percent.start()] if percent else part)
        found.append({"number": number, "percent": int(percent[1]) if percent else 100})
    return found
