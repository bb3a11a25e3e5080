"""Gathers a file's rows into services."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from accounts.queries import ids_by_code
from common import bulk
from common.tables import cells
from common.tables.reader import Column, Row, Table
from orders.timeline import Timeline
from orders.timeline.facts import ItemFact, TenureFact, TermFact
from tariffs.catalog import Catalog, Tariff, UnknownCode
from tariffs.cells import term
from tariffs.keys import LARGEST_QUANTITY, MONTH_TO_MONTH, Key

COLUMNS = [
    Column("account", cells.code, required=True),
    Column("service", cells.code, required=True),
    Column("offering", cells.slug, required=True),
    Column("site", cells.text(200), required=True),
    Column("in_service", cells.day, required=True),
    Column("element", cells.slug, required=True),
    Column("variant", cells.slug, default=""),
    Column("quantity", cells.whole(1, LARGEST_QUANTITY), default=1, aliases=("qty",)),
    Column("term_months", term, default=MONTH_TO_MONTH, aliases=("term",)),
    Column("term_start", cells.day),
    Column("signed_rate", cells.amount),
    Column("minimum_calls", cells.whole(0, 10**9)),
    Column("discount_rate", cells.share),
    Column("numbers", cells.telephone_numbers, default=(), aliases=("number", "telephone")),
]
_SAME_ON_EVERY_ROW = ("account", "offering", "site", "in_service", "term_months", "term_start")
_GIVEN_ONCE = ("minimum_calls", "discount_rate")


@dataclass(frozen=True, slots=True)
class Draft:
    """A service as the file gives it. Its timeline has no id yet."""

    timeline: Timeline
    rows: dict[Key, Row]

    @property
    def numbers(self) -> list[str]:
        return sorted({number for row in self.rows.values() for number in row["numbers"]})

    @property
    def first(self) -> Row:
        return next(iter(self.rows.values()))


def read(table: Table, catalog: Catalog, bill_from: date) -> Iterator[list[Draft]]:
    """The services all of whose rows make sense, some at a time. The rest leave their problems on the table."""
    for services in bulk.chunks(_whole_services(table), 2000):
        yield _drafts(table, catalog, services, bill_from)


def _whole_services(table: Table) -> Iterator[tuple[str | None, list[Row]]]:
    """A service's rows need not be together, so each is held only until its last."""
    last_lines = table.last_lines("service")
    waiting: dict[str | None, list[Row]] = defaultdict(list)
    for row in table:
        code = row.values.get("service")
        waiting[code].append(row)
        if row.line == last_lines.get(code):
            yield code, waiting.pop(code)
    yield from waiting.items()


def _drafts(
    table: Table, catalog: Catalog, services: list[tuple[str | None, list[Row]]], bill_from: date
) -> list[Draft]:
    codes = {row["account"] for _, rows in services for row in rows if "account" in row.values}
    accounts = ids_by_code(codes)
    drafts = []
    for code, rows in services:
        known_problems = len(table.problems)
        items: dict[Key, Row] = {}
        for row in rows:
            if "account" in row.values and row["account"] not in accounts:
                table.complain(row, "account", f"There is no account {row['account']}. Import the accounts first.")
            key = _key(table, catalog, row, bill_from)
            if code and key and items.setdefault(key, row) is not row:
                table.complain(row, "element", f"{code} also has {key} on line {items[key].line}. Use quantity.")
        if code and (sound := [row for row in rows if row.sound]):
            _compare_rows(table, sound)
        if code and len(table.problems) == known_problems and all(row.sound for row in rows):
            drafts.append(_draft(catalog[rows[0]["offering"]], accounts[rows[0]["account"]], items, bill_from))
    return drafts


def _key(table: Table, catalog: Catalog, row: Row, day: date) -> Key | None:
    if not {"offering", "element", "variant"} <= row.values.keys():
        return None
    try:
        tariff = catalog[row["offering"]]
        named = row["element"], row["variant"], day
        key = tariff.remember(("key", *named), lambda: tariff.find(*named))
    except UnknownCode as error:
        table.complain(row, error.part, str(error))
        return None
    if tariff.elements[key.element].kind != "item":
        table.complain(row, "element", f"{key.element} is charged when it happens. A service cannot hold it.")
    return key


def _compare_rows(table: Table, rows: list[Row]) -> None:
    for row in rows:
        row.values["term_start"] = row["term_start"] or row["in_service"]
    for name in (*_SAME_ON_EVERY_ROW, *_GIVEN_ONCE):
        given = [row for row in rows if row[name] is not None]
        for row in given[1:]:
            if row[name] != given[0][name]:
                cause = f"This says {row[name]}, but line {given[0].line} says {given[0][name]} for the same service."
                table.complain(row, name, cause)


def _draft(tariff: Tariff, account_id: int, rows: dict[Key, Row], bill_from: date) -> Draft:
    first = next(iter(rows.values()))
    start = first["in_service"]
    once = {name: next((row[name] for row in rows.values() if row[name] is not None), None) for name in _GIVEN_ONCE}
    signed = {key: row["signed_rate"] for key, row in rows.items() if row["signed_rate"] is not None}
    timeline = Timeline(
        id=0,
        code=first["service"],
        tariff=tariff,
        in_service=start,
        bill_from=bill_from,
        disconnected_on=None,
        tenures=(TenureFact(start, account_id, first["site"]),),
        terms=(TermFact(first["term_months"], first["term_start"], None, signed, **once),)
        if first["term_months"]
        else (),
        items=tuple(ItemFact(start, key, row["quantity"]) for key, row in rows.items()),
    )
    return Draft(timeline, rows)
