"""Small pieces of English that messages share."""

import difflib
from collections.abc import Iterable
from datetime import date


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def listed(words: Iterable[object], conjunction: str = "and") -> str:
    *most, last = [str(word) for word in words] or [""]
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error about an unknown word, or nothing."""
    close = difflib.get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
