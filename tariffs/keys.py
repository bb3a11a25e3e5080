"""The keys that name a tariff's items and prices, and the selectors by which provisions match them."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import urlencode

MONTH_TO_MONTH = 0
LONGEST_TERM = 240
LARGEST_QUANTITY = 100_000
CODE = r"[a-z0-9][a-z0-9+.-]*"
VARIANT = rf"{CODE}(/{CODE})*"


class Key(NamedTuple):
    """An element in one of its variants: what a service can hold."""

    element: str
    variant: str = ""

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Return the key that is written `element` or `element/variant`."""
        element, _, variant = text.partition("/")
        return cls(element, variant)

    def __str__(self) -> str:
        return f"{self.element}/{self.variant}" if self.variant else self.element


class PriceKey(NamedTuple):
    """The key of one row of a rate sheet. A row whose `term` is None holds for any term."""

    element: str
    variant: str
    term: int | None

    @property
    def item(self) -> Key:
        return Key(self.element, self.variant)

    @property
    def query(self) -> str:
        """The key as a URL's query string."""
        return _query_string(self)


def _query_string(key: PriceKey) -> str:
    return urlencode({name: value for name, value in key._asdict().items() if value is not None})


# The items that a service has, each with its quantity.
Holding = Mapping[Key, int]


@lru_cache(maxsize=65536)
def selects(selectors: tuple[str, ...], key: Key) -> bool:
    """Return whether any of the selectors matches the key.

    A selector is an element, for all its variants, or `element/variant` for that one and those below it.
    """
    return any(f"{key}/".startswith(f"{selector}/") for selector in selectors)


def count(selectors: tuple[str, ...], holding: Holding) -> int:
    """Return how many units of a holding the selectors match."""
    return sum(quantity for key, quantity in holding.items() if selects(selectors, key))


def term_name(months: int | None) -> str:
    """Return a length of term in words: "36-month term", "month-to-month" or "any term"."""
    if months is None:
        return "any term"
    return f"{months}-month term" if months else "month-to-month"


def a_term(months: int) -> str:
    """Return a length of term with its article: "a 12-month term" or "an 18-month term"."""
    begins_with_a_vowel = months in (11, 18) or str(months).startswith("8")
    return f"{'an' if begins_with_a_vowel else 'a'} {term_name(months)}"
