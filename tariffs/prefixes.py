"""A rate deck: the price and timing of a call by the longest prefix of the number that was called."""

import csv
import hashlib
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from common import limits
from common.errors import Refused
from common.money import tidy

MOST_PREFIXES = 250_000
LONGEST_PREFIX = 15
LONGEST_STEP = 3600
LONGEST_DESTINATION = 100
ANY_NUMBER = ""
"""The prefix of a deck's own default rate, since every number begins with it."""

_PREFIX = re.compile(rf"[0-9]{{0,{LONGEST_PREFIX}}}")


class BadDeck(Refused):
    """Rows that do not make a deck."""


class DeckRate(NamedTuple):
    """What a deck says of one prefix. A timing that is None is left to the provision."""

    per_minute: Decimal
    first_seconds: int | None = None
    then_seconds: int | None = None
    destination: str = ""


@dataclass(frozen=True, eq=False)
class Deck:
    """Rates by prefix. It never changes, and its `digest` follows from its rows alone."""

    rates: dict[str, DeckRate] = field(repr=False)

    @classmethod
    def of(cls, rows: Iterable[tuple[str, DeckRate]]) -> "Deck":
        """Return the deck that has these prefixes and rates, or raise `BadDeck`."""
        rates: dict[str, DeckRate] = {}
        for prefix, rate in rows:
            if problem := _problem(prefix, rate):
                raise BadDeck(f"Prefix {prefix!r}: {problem}.")
            if rates.setdefault(prefix, rate) != rate:
                raise BadDeck(f"Prefix {prefix!r} is there twice, with different values.")
        if not rates:
            raise BadDeck("A deck needs at least one prefix.")
        if len(rates) - (ANY_NUMBER in rates) > MOST_PREFIXES:
            raise BadDeck(f"This deck has {len(rates):,} prefixes, and the limit is {MOST_PREFIXES:,}.")
        return cls(rates)

    @classmethod
    def from_text(cls, text: str) -> "Deck":
        """Return the deck whose `as_text` this is."""
        # Thousands of prefixes have the same rate, so they share one object.
        shared: dict[tuple[str, ...], DeckRate] = {}
        rates = {}
        for prefix, price, first, then, destination in csv.reader(io.StringIO(text, newline="")):
            written = price, first, then, destination
            if written not in shared:
                timing = int(first) if first else None, int(then) if then else None
                shared[written] = DeckRate(Decimal(price), *timing, destination)
            rates[prefix] = shared[written]
        return cls(rates)

    def as_text(self) -> str:
        """Return the rows as CSV. Published provisions name the digest of this text, so its layout must not change."""
        text = io.StringIO(newline="")
        prices = {price: f"{tidy(abs(price)):f}" for price in {rate.per_minute for rate in self.rates.values()}}
        csv.writer(text).writerows(
            (prefix, prices[price], first, then, destination)
            for prefix, (price, first, then, destination) in self.rows()
        )
        return text.getvalue()

    @cached_property
    def digest(self) -> str:
        """The name by which a provision refers to the deck."""
        return hashlib.sha256(self.as_text().encode()).hexdigest()

    def rows(self) -> Iterator[tuple[str, DeckRate]]:
        """Yield each prefix with its rate, in the order of a dictionary."""
        return ((prefix, self.rates[prefix]) for prefix in sorted(self.rates))

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted(set(map(len, self.rates)), reverse=True)

    def longest_prefix(self, number: str) -> str | None:
        """Return the longest of the deck's prefixes that begins a number, or None if none does."""
        for length in self._lengths:
            prefix = number[:length]
            if prefix in self.rates:
                return prefix
        return None


def _problem(prefix: str, rate: DeckRate) -> str:
    """Return what is wrong with a row, or an empty string."""
    if not _PREFIX.fullmatch(prefix):
        return f"a prefix is up to {LONGEST_PREFIX} digits"
    price = rate.per_minute
    if not price.is_finite() or not 0 <= price < limits.TOO_MANY_DOLLARS or price != round(price, limits.PRICE_PLACES):
        return f"{price} is not a price of zero or more, with up to six decimal places"
    for seconds in (rate.first_seconds, rate.then_seconds):
        if seconds is not None and not 1 <= seconds <= LONGEST_STEP:
            return f"a call is timed in steps of 1 to {LONGEST_STEP:,} seconds"
    if len(rate.destination) > LONGEST_DESTINATION:
        return f"a destination's name has at most {LONGEST_DESTINATION} characters"
    return ""
