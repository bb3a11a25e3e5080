"""A rate deck as a spreadsheet: its columns, reading it, and writing it so that it reads back the same."""

import re
from collections.abc import Iterator
from decimal import Decimal

from common.tables import cells
from common.tables.columns import foreign_column
from common.tables.problems import Problem
from common.tables.reader import Column, Table
from tariffs.prefixes import (
    ANY_NUMBER,
    LONGEST_DESTINATION,
    LONGEST_PREFIX,
    LONGEST_STEP,
    MOST_PREFIXES,
    Deck,
    DeckRate,
)

HEADER = ("prefix", "destination", "rate", "first_seconds", "then_seconds")

_DEFAULT = "default"
_seconds = cells.whole(1, LONGEST_STEP)


def _prefix(cell: str, _: cells.Conventions) -> str:
    """Read one prefix. Spaces and hyphens are taken only after a plus, since they may also make a list or a range."""
    if cell.lower() in (_DEFAULT, "*"):
        return ANY_NUMBER
    bare = re.sub(r"[\s()+-]", "", cell) if cell.startswith("+") and cell.count("+") == 1 else cell
    found = re.fullmatch(rf"(?:011|00)?([1-9][0-9]{{0,{LONGEST_PREFIX - 1}}})(?:[.,]00?)?", bare)
    if not found:
        raise ValueError(
            f"{cell!r} is not one prefix: up to {LONGEST_PREFIX} digits from the country code on, or default."
        )
    return found[1]


def _rate(cell: str, conventions: cells.Conventions) -> Decimal:
    rate = cells.amount(cell, conventions)
    if rate < 0:
        raise ValueError(f"{cell} is below zero.")
    return rate


def _timing(cell: str, conventions: cells.Conventions) -> tuple[object, object]:
    found = re.fullmatch(r"(\d+) ?[/+] ?(\d+)", cell, re.ASCII)
    if not found:
        raise ValueError(
            f"{cell!r} is not a timing such as 30/6. If a spreadsheet made a date of it, use the columns "
            "first_seconds and then_seconds."
        )
    return _seconds(found[1], conventions), _seconds(found[2], conventions)


COLUMNS = [
    Column(
        "prefix",
        _prefix,
        required=True,
        aliases=("dial_code", "dial_prefix"),
        other_names=("dialing_code", "destination_code", "destination_prefix", "e164"),
        last_resorts=("code", "digits"),
    ),
    Column(
        "destination",
        cells.text(LONGEST_DESTINATION),
        default="",
        aliases=("description",),
        other_names=("destination_name", "rate_name"),
        last_resorts=("country", "name"),
    ),
    Column(
        "rate",
        _rate,
        required=True,
        aliases=("price", "per_minute", "rate_per_minute"),
        other_names=("rate_cost", "price_per_minute", "cost_per_minute", "rate_per_min", "rate_min", "new_rate"),
        last_resorts=("cost",),
    ),
    Column(
        "first_seconds",
        _seconds,
        aliases=("initial_increment", "first_interval", "minimum_seconds"),
        other_names=("rate_minimum", "first_step", "first_increment", "initial_interval", "interval_1", "min_duration"),
    ),
    Column(
        "then_seconds",
        _seconds,
        aliases=("subsequent_increment", "next_interval", "increment"),
        other_names=("rate_increment", "tariffication_step", "next_increment", "subsequent_interval", "interval_n"),
    ),
    Column("timing", _timing, aliases=("billing_increments",), other_names=("billing_increment", "increments")),
    foreign_column("currency", cells.dollars_only, "currency_code"),
]


def read_rates(table: Table) -> dict[str, DeckRate]:
    """Return a table's rates by prefix, or raise `BadFile` with every problem."""
    rates: dict[str, DeckRate] = {}
    lines: dict[str, int] = {}
    for batch in table.batches():
        for line, prefix, destination, price, first, then, timing in batch.sound_rows(*HEADER, "timing"):
            if timing and (first or timing[0], then or timing[1]) != timing:
                table.problems.append(Problem(line, "timing", "This disagrees with first_seconds or then_seconds."))
            first, then = timing or (first, then)
            rate = DeckRate(price, first, then, destination)
            first_line = lines.setdefault(prefix, line)
            if rates.setdefault(prefix, rate) != rate:
                cause = f"This prefix is also on line {first_line}, with other values."
                table.problems.append(Problem(line, "prefix", cause))
            if len(rates) - (ANY_NUMBER in rates) > MOST_PREFIXES:
                table.problems.append(Problem(line, "prefix", f"A deck has at most {MOST_PREFIXES:,} prefixes."))
                table.raise_problems()
    if not rates and not table.problems:
        table.problems.append(Problem(table.header_line, "", "There are no rows below the header."))
    table.raise_problems()
    return rates


def sheet_rows(deck: Deck) -> Iterator[tuple[object, ...]]:
    """Yield a row under `HEADER` for each prefix."""
    for prefix, rate in deck.rows():
        yield prefix or _DEFAULT, rate.destination, rate.per_minute, rate.first_seconds, rate.then_seconds
