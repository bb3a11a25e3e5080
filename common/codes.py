"""Codes and numbers that people type."""

import re


def slug(text: str) -> str:
    """Return a tariff code in its stored form. It may be typed in any case, with spaces or underscores for hyphens."""
    return re.sub(r"[\s_]+", "-", text.strip().lower())


def code(text: str) -> str:
    """Return one of the carrier's own codes, such as an account number, in its stored form, or raise ValueError.

    Case does not tell two codes apart, so they are kept in capitals.
    """
    value = " ".join(text.upper().split())
    unshortened(value)
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9 ._/#-]{0,39}", value):
        raise ValueError(
            f"{text!r} is not a code. A code has up to 40 letters, digits, spaces and . _ / # -, "
            "and starts with a letter or digit."
        )
    return value


def unshortened(text: str) -> str:
    """Return a code or an id, or raise ValueError if a spreadsheet has made it a number such as 1.23457E+11."""
    if "E+" in text and re.fullmatch(r"\d([.,]\d+)?E\+\d+", text):
        raise ValueError(f"A spreadsheet has shortened this code to {text}. Format the column as text.")
    return text


def ten_digits(text: str) -> str | None:
    """Return the digits of a North American telephone number, however it is punctuated, or None if it is not one."""
    found = re.fullmatch(r"1?([2-9]\d{9})", re.sub(r"[\s().+-]", "", text), re.ASCII)
    return found[1] if found else None


def telephone_number(text: str) -> str:
    """Return the ten digits of a telephone number, or raise ValueError."""
    if not (number := ten_digits(text)):
        raise ValueError(f"{text!r} is not a telephone number such as 405-555-0101.")
    return number


def with_hyphens(number: str) -> str:
    """Return ten digits as `405-555-0101`, and any other text as it is."""
    return re.sub(r"\A([2-9]\d\d)(\d{3})(\d{4})\Z", r"\1-\2-\3", number)
