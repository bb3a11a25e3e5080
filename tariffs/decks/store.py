"""Stores rate decks, and reads each one only when it is needed."""

import zlib
from collections.abc import Iterator, Mapping
from functools import lru_cache

from tariffs.models import StoredDeck
from tariffs.prefixes import Deck

MOST_DECKS_KEPT = 16


def save(deck: Deck) -> str:
    """Store a deck, unless it is there already, and return its digest."""
    if size(deck.digest) is None:
        content = zlib.compress(deck.as_text().encode())
        row = StoredDeck(digest=deck.digest, prefixes=len(deck.rates), content=content)
        StoredDeck.objects.bulk_create([row], ignore_conflicts=True)
    return deck.digest


def size(digest: str) -> int | None:
    """Return how many rows a deck has, without reading them, or None if it is not stored."""
    return StoredDeck.objects.filter(pk=digest).values_list("prefixes", flat=True).first()


@lru_cache(maxsize=MOST_DECKS_KEPT)  # A digest always means the same rows, so a copy is never stale.
def load(digest: str) -> Deck:
    """Return a stored deck, or raise KeyError."""
    content = StoredDeck.objects.filter(pk=digest).values_list("content", flat=True).first()
    if content is None:
        raise KeyError(digest)
    return Deck.from_text(zlib.decompress(content).decode())


class StoredDecks(Mapping[str, Deck]):
    """Every stored deck by its digest. A process that looks up none reads none."""

    def __getitem__(self, digest: str) -> Deck:
        return load(digest)

    def __iter__(self) -> Iterator[str]:
        return iter(StoredDeck.objects.values_list("pk", flat=True))

    def __len__(self) -> int:
        return StoredDeck.objects.count()
