"""What differs between two rate decks, summed up for someone who cannot read 250,000 rows."""

import heapq
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from common.money import show
from tariffs.prefixes import Deck, DeckRate

_MOST_EXAMPLES = 5
_TITLES = ("Raised", "Lowered", "Added", "Removed", "Timed differently", "Renamed")


class PrefixChange(NamedTuple):
    """One prefix, before and after. A side that is None has no row for it."""

    prefix: str
    old: DeckRate | None
    new: DeckRate | None

    def __str__(self) -> str:
        row = self.new or self.old
        name = f"{self.prefix or 'Any other number'} {row.destination if row else ''}".strip()
        return f"{name}: {' → '.join(_in_words(side) for side in (self.old, self.new) if side)}"


class ChangeGroup(NamedTuple):
    """The prefixes that changed in one way."""

    title: str
    prefixes: int
    examples: list[PrefixChange]
    """Those whose price moves by the most, or else the shortest, which take in the most numbers."""


def _in_words(rate: DeckRate) -> str:
    if rate.first_seconds or rate.then_seconds:
        return f"{show(rate.per_minute)} ({rate.first_seconds or '–'}/{rate.then_seconds or '–'})"
    return show(rate.per_minute)


def compare_decks(old: Deck, new: Deck) -> list[ChangeGroup]:
    """Return a group for each way in which some prefixes differ."""
    found = defaultdict(list)
    for prefix in old.rates.keys() | new.rates.keys():
        before, after = old.rates.get(prefix), new.rates.get(prefix)
        if before != after:
            change = PrefixChange(prefix, before, after)
            for title in _titles(before, after):
                found[title].append(change)
    return [
        ChangeGroup(title, len(found[title]), heapq.nsmallest(_MOST_EXAMPLES, found[title], key=_rank))
        for title in _TITLES
        if title in found
    ]


def _titles(old: DeckRate | None, new: DeckRate | None) -> list[str]:
    if not old or not new:
        return ["Added" if new else "Removed"]
    titles = []
    if old.per_minute != new.per_minute:
        titles.append("Raised" if new.per_minute > old.per_minute else "Lowered")
    if (old.first_seconds, old.then_seconds) != (new.first_seconds, new.then_seconds):
        titles.append("Timed differently")
    return titles or ["Renamed"]


def _rank(change: PrefixChange) -> tuple[Decimal, int, str]:
    move = abs(change.new.per_minute - change.old.per_minute) if change.old and change.new else Decimal(0)
    return -move, len(change.prefix), change.prefix
