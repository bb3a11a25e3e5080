"""The rate decks in an offering's file. Each is a CSV table under `decks`, and a provision's `deck` gives its name.

    provisions:
      outbound: {kind: rate-deck, type: outbound, element: outbound, deck: world}
    decks:
      world: |
        prefix,per_minute,first_seconds,then_seconds,destination
        1,0.01,6,6,United States and Canada

A table is one value to YAML, so a deck of any size is read as quickly as a spreadsheet. In a book, as in the
database, the provision holds the deck's digest. A file may give that too, for a deck that is already stored.
"""

import io
import re
from typing import Any

from common.tables import cells
from common.tables.problems import BadFile, Problem
from common.tables.reader import Column, Table
from common.tables.writer import csv_text
from tariffs.files.document import Document, Path, shortened
from tariffs.prefixes import LONGEST_DESTINATION, LONGEST_PREFIX, LONGEST_STEP, BadDeck, Deck, DeckRate
from tariffs.provisions.metering import RateDeck


def _prefix(cell: str, _: cells.Conventions) -> str:
    if not re.fullmatch(rf"\+?[0-9]{{1,{LONGEST_PREFIX}}}", cell):
        raise ValueError(f"{shortened(cell)!r} is not a prefix of up to {LONGEST_PREFIX} digits.")
    return cell.removeprefix("+")


def _price(cell: str, conventions: cells.Conventions) -> object:
    if (price := cells.amount(cell, conventions)) < 0:
        raise ValueError("A price cannot be below zero.")
    return price


_COLUMNS = [
    Column("prefix", _prefix, required=True, may_be_blank=True, default=""),
    Column("per_minute", _price, required=True),
    Column("first_seconds", cells.whole(1, LONGEST_STEP)),
    Column("then_seconds", cells.whole(1, LONGEST_STEP)),
    Column("destination", cells.text(LONGEST_DESTINATION), default=""),
]


def as_table(deck: Deck) -> str:
    """Return a deck as the CSV that a file holds."""
    return "".join(csv_text([column.name for column in _COLUMNS], ((prefix, *rate) for prefix, rate in deck.rows())))


def read_decks(document: Document) -> None:
    """Replace each table in a document by its `Deck`, and each name that a provision gives by that deck's digest."""
    tables = document.data.get("decks")
    tables = tables if isinstance(tables, dict) else {}
    for name, text in tables.items():
        tables[name] = _deck(document, ("decks", name), text)
    unused = set(tables)
    for path, rule in _deck_rules(document.data):
        name = rule["deck"]
        unused.discard(name)
        if name in tables:
            rule["deck"] = tables[name].digest if tables[name] else ""
        elif not re.fullmatch("[0-9a-f]{64}|", name):
            document.complain(path, f"There is no {shortened(name)!r} under decks.{document.hint(name, tables)}")
    if not document.problems:
        for name in unused:
            document.complain(("decks", name), f"No provision uses this deck. Give one `deck: {shortened(name)}`.")


def _deck_rules(data: dict[str, Any]) -> list[tuple[Path, dict[str, Any]]]:
    """Return each provision that names a deck, with the path of that name."""
    holders: list[tuple[Path, Any]] = [((), data)]
    if isinstance(data.get("revisions"), list):
        holders += [(("revisions", index), later) for index, later in enumerate(data["revisions"])]
    found: list[tuple[Path, dict[str, Any]]] = []
    for path, holder in holders:
        provisions = holder.get("provisions") if isinstance(holder, dict) else None
        for code, rule in provisions.items() if isinstance(provisions, dict) else ():
            if isinstance(rule, dict) and rule.get("kind") == RateDeck.kind and isinstance(rule.get("deck"), str):
                found.append(((*path, "provisions", code, "deck"), rule))
    return found


def _deck(document: Document, path: Path, text: Any) -> Deck | None:
    """Return the deck that a table holds. If it has problems, add them under the file's own line numbers."""
    if not isinstance(text, str) or "\n" not in text:
        document.complain(path, "A deck is a | and then, on the lines below, a CSV table with a header.")
        return None
    start = document.lines.of(path)
    try:
        return Deck.of(_rows(text, start).items())
    except BadDeck as error:
        document.complain(path, str(error))
    except BadFile as error:
        document.faulty.add(path)
        for found in error.problems:
            # The table's reader quotes a bad cell whole, however long it is.
            cause = found.cause if len(found.cause) <= 400 else f"{found.cause[:100]}…{found.cause[-200:]}"
            document.problems.append(Problem(start + found.line, shortened(found.column), cause))
    return None


def _rows(text: str, start: int) -> dict[str, DeckRate]:
    table = Table(io.BytesIO(text.encode()), _COLUMNS)
    rates: dict[str, DeckRate] = {}
    lines: dict[str, int] = {}
    for batch in table.batches():
        for line, prefix, *values in batch.sound_rows(*(column.name for column in _COLUMNS)):
            rate = DeckRate(*values)
            lines.setdefault(prefix, line)
            if rates.setdefault(prefix, rate) != rate:
                table.problems.append(Problem(line, "prefix", f"Line {start + lines[prefix]} has this prefix too."))
    # The reader passes over a column that it does not know, and a misspelled timing would change what calls cost.
    table.problems += [Problem(table.header_line, "", warning) for warning in table.warnings]
    table.raise_problems()
    return rates
