"""Codes and numbers that people type."""

import re


def slug(text: str) -> str:
    """A code from the tariff, typed in any case and with spaces or underscores for hyphens."""
    return re.sub(r"[\s_]+", "-", text.strip().lower())


def code(text: str) -> str:
    """One of the carrier's own codes. Case does not tell two apart, so they are kept in capitals."""
    value = " ".join(text.upper().split())
    if re.fullmatch(r"\d(\.\d+)?E\+\d+", value):
        raise ValueError(f"A spreadsheet has shortened this code to {text}. Format the column as text.")
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9 ._/#-]{0,39}", value):
        raise ValueError(
            f"{text!r} is not a code. A code has up to 40 letters, digits, spaces and . _ / # -, "
            "and starts with a letter or digit."
        )
    return value


def ten_digits(text: str) -> str | None:
    """A North American telephone number, however it is punctuated, or None if the text is not one."""
    found = re.fullmatch(r"1?([2-9]\d{9})", re.sub(r"[\s().+-]", "", text), re.ASCII)
    return found[1] if found else None


def telephone_number(text: str) -> str:
    if not (number := ten_digits(text)):
        raise ValueError(f"{text!r} is not a telephone number such as 405-555-0101.")
    return number
