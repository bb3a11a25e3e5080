"""Argument types whose errors say what is wrong."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from datetime import date

from common import limits
from common.tables import cells


def date_argument(text: str) -> date:
    try:
        return cells.day(text, cells.Conventions())
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2026-03-01.") from error


def argument(read: Callable[[str], object]) -> Callable[[str], object]:
    """Make an argparse type of a function that raises ValueError.

    It keeps the error's message, which argparse would replace with its own.
    """

    def parse(text: str) -> object:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from error

    return parse


def text_argument(longest: int) -> Callable[[str], object]:
    """Make an argparse type for text that is stored."""
    return argument(lambda text: limits.text(text, longest))


def positive_argument(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or not 0 < int(text) <= limits.MOST_PERCENT:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 to {limits.MOST_PERCENT:,}.")
    return int(text)
