"""Rate decks in the database. A deck never changes, and a `rate-deck` provision names it by its digest.

- `tariffs.prefixes.Deck.of(rows)` checks pairs of a prefix and a `DeckRate`, and gives a deck with a `digest`.
- `store.save(deck)` stores it, unless it is there already, and returns the digest.
- `store.load(digest).rows()` reads the pairs back, and `store.size(digest)` counts them, or is None if not stored.
- Pure code reads a deck through `Tariff.deck(digest)`, and a test may pass `Tariff(decks={deck.digest: deck})`.
"""
