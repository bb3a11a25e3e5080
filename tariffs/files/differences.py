"""Works out the rows that would make the published tariff say what a book says, from an effective date on."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from pydantic import BaseModel

from common.periods import BEGINNING, DAY
from common.words import long_date
from tariffs.bundle.comparing import Row, printed_rows
from tariffs.catalog import Rate, Series, Tariff
from tariffs.files.book import OfferingFile
from tariffs.keys import PriceKey
from tariffs.models import Offering, Price, Provision
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck
from tariffs.revisions.editing import values_of

Name = PriceKey | str
"""What a row is a version of: a price's key or a provision's code."""


@dataclass
class Differences:
    """The unsaved rows that differ, by the day on which they take effect."""

    rows: dict[date, list[Row]] = field(default_factory=dict)
    unchanged: int = 0
    warnings: list[str] = field(default_factory=list)


def name_of(row: Row) -> Name:
    return row.key if isinstance(row, Price) else row.code


def differences(book: OfferingFile, offering: Offering, tariff: Tariff, effective_on: date) -> Differences:
    """Compare the whole offering on the effective date, and on each of the book's later days the rows of that day.

    What is published for a later day, and is not in the book, stays as it is.
    """
    found = Differences()
    printed: dict[date, dict[Name, Row]] = defaultdict(dict, {effective_on: {}})
    for day, row in sorted(printed_rows(book, offering), key=lambda dated: dated[0]):
        rows = printed[max(day, effective_on)]
        if replaced := rows.get(name_of(row)):
            published = _in_force(tariff, name_of(row), max(day - DAY, BEGINNING), None)
            if published and not _same(replaced, published):
                found.warnings.append(
                    f"The change to {row} is not used, since the file's revision of {long_date(day)} replaces that row."
                )
        if isinstance(row, Provision) and BEGINNING < day < effective_on:
            row.since = day
        rows[name_of(row)] = row
    _keep_precedence([row for row in printed[effective_on].values() if isinstance(row, Provision)])
    for row in _endings(tariff, offering, effective_on):
        printed[effective_on].setdefault(name_of(row), row)

    drafted: dict[Name, tuple[date, Row]] = {}
    for day, rows in sorted(printed.items()):
        for name, row in rows.items():
            before = _in_force(tariff, name, day, drafted.get(name))
            if _same(row, before):
                found.unchanged += not row.discontinued
                continue
            if isinstance(row, Provision) and isinstance(before, Rule):
                # A rule keeps its date when only its paragraph or note changes. Any other change dates from now.
                same_rule = (row.kind, row.parameters) == (before.kind, before.parameters())
                row.since = before.since if same_rule and name not in drafted else None
                if isinstance(before, RateDeck) and before.deck and not row.parameters.get("deck"):
                    found.warnings.append(f"The file gives {row} no deck, so the one in force is no longer used.")
            drafted[name] = day, row
            found.rows.setdefault(day, []).append(row)
    return found


def _keep_precedence(provisions: list[Provision]) -> None:
    """Date from the beginning each undated rule that shares its kind with a dated one, as the more recent holds."""
    dated_kinds = {row.kind for row in provisions if row.since}
    for row in provisions:
        if row.kind in dated_kinds and not row.since:
            row.since = BEGINNING


def _endings(tariff: Tariff, offering: Offering, day: date) -> list[Row]:
    """Return a row that discontinues each price and provision in force on a day."""
    elements = {element.code: element for element in offering.elements.all()}
    rows: list[Row] = [
        Price(element=elements[key.element], variant=key.variant, term=key.term, discontinued=True, **values_of(rate))
        for key, rate in tariff.sheet(day).items()
    ]
    for rule in tariff.rules(Rule, day):
        stated = {"kind": rule.kind, "parameters": rule.parameters(), "paragraph": rule.paragraph, "note": rule.note}
        rows.append(Provision(offering=offering, code=rule.code, discontinued=True, **stated))
    return rows


def _in_force(tariff: Tariff, name: Name, day: date, drafted: tuple[date, Row] | None) -> Rate | Price | Rule | None:
    """Return what would be in force on a day, were the row drafted for an earlier day published."""
    series: Series[Rate] | Series[Rule] | None
    series = tariff.prices.get(name) if isinstance(name, PriceKey) else tariff.provisions.get(name)
    if drafted:
        start, row = drafted
        if not (series and any(start < change <= day for change in series.days)):
            return _stated(row)
    return series.on(day) if series else None


def _stated(row: Row) -> Price | Rule | None:
    """Return what an unsaved row puts in force."""
    if row.discontinued:
        return None
    if isinstance(row, Price):
        return row
    return KINDS[row.kind](**row.parameters, code=row.code, paragraph=row.paragraph, note=row.note)


def _same(row: Row, before: Rate | Price | Rule | None) -> bool:
    after = _stated(row)
    if after is None or before is None:
        return after is before
    if isinstance(after, Rule) or isinstance(before, Rule):
        return isinstance(after, Rule) and isinstance(before, Rule) and _same_rule(after, before)
    return values_of(after) == values_of(before)


def _same_rule(one: Rule, other: Rule) -> bool:
    """Return whether two rules say the same. The order of elements does not count, and that of a table's rows does."""
    tables = [name for name, value in one if isinstance(value, tuple) and value and isinstance(value[0], BaseModel)]
    return one.same_as(other) and all(getattr(one, name) == getattr(other, name) for name in tables)
