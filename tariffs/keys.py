"""How a tariff's things are named."""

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
        element, _, variant = text.partition("/")
        return cls(element, variant)

    def __str__(self) -> str:
        return f"{self.element}/{self.variant}" if self.variant else self.element


class PriceKey(NamedTuple):
    """A row of the rate sheet. With no term, it holds for any term."""

    element: str
    variant: str
    term: int | None

    @property
    def item(self) -> Key:
        return Key(self.element, self.variant)

    @property
    def query(self) -> str:
        return urlencode({name: value for name, value in self._asdict().items() if value is not None})


Holding = Mapping[Key, int]


@lru_cache(maxsize=65536)
def selects(selectors: tuple[str, ...], key: Key) -> bool:
    """A selector is an element, for all its variants, or `element/variant` for that one and those below it."""
    return any(f"{key}/".startswith(f"{selector}/") for selector in selectors)


def count(selectors: tuple[str, ...], holding: Holding) -> int:
    return sum(quantity for key, quantity in holding.items() if selects(selectors, key))


def term_name(months: int | None) -> str:
    if months is None:
        return "any term"
    return f"{months}-month term" if months else "month-to-month"
