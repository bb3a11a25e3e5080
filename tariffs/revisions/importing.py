"""A file of prices as a draft revision."""

import re
from collections import defaultdict
from datetime import date
from typing import Any

from django.utils import timezone

from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.problems import BadFile, Problem
from common.tables.reader import Column, Row, Table
from common.words import listed
from tariffs import snapshot
from tariffs.catalog import AMOUNTS, Catalog, Tariff, UnknownCode
from tariffs.cells import term
from tariffs.keys import CODE, VARIANT, Key, PriceKey, term_name
from tariffs.models import Edition, Element, Revision
from tariffs.revisions import editing, workflow
from tariffs.revisions.review import Review

COLUMNS = [
    Column("offering", cells.slug, required=True),
    Column("element", cells.slug, required=True),
    Column("variant", cells.slug, required=True, may_be_blank=True, default=""),
    Column("term", term, required=True, may_be_blank=True, aliases=("term_months",)),
    Column("usoc", lambda cell, rules: cells.text(100)(" ".join(re.split(r"[\s/,]+", cell.upper())).strip(), rules)),
    Column("name", cells.text(100)),
    *(Column(name, cells.amount) for name in AMOUNTS),
    Column("paragraph", cells.text(40)),
    Column("note", cells.text(2000)),
]
Changes = dict[str, dict[PriceKey, dict[str, Any]]]


def _into_draft(table: Table, audit: Audit, revision: Revision) -> Summary:
    changes, rows = _read(table, snapshot.build(assuming=revision), revision.effective_on, audit)
    drafted = revision.prices.select_related("element__offering")
    replaced = [row for row in drafted if row.key in changes.get(row.element.offering.code, ())]
    summary = _apply(revision, changes, rows, audit)
    review = Review(revision, timezone.now())
    warnings = [f"This replaces what the draft has for {row.element.offering}, {row}." for row in replaced]
    details = [
        f"{change.tariff}, {row}"
        for change in review.changes
        for row in change.prices
        if row.key in changes.get(change.tariff.code, ())
    ]
    return Summary(summary.counts, [*warnings, *review.warnings], details=details)


def _as_revision(
    table: Table, audit: Audit, effective: date, reason: str, filing_reference: str, publish: bool
) -> Summary:
    Edition.lock()
    changes, rows = _read(table, snapshot.current(), effective, audit)
    if not changes:
        return Summary({"prices changed": 0, "unchanged": rows})
    revision = _same_draft(changes, effective, reason, audit)
    if revision:
        summary = Summary({"prices already in the draft": sum(map(len, changes.values()))})
    else:
        revision = workflow.start(effective, reason, audit, filing_reference)
        summary = _apply(revision, changes, rows, audit)
    warnings = Review(revision, timezone.now()).warnings
    if publish:
        workflow.publish_unreviewed(revision, Audit(audit.user_id, f"Published without approval. {audit.reason}"))
    outcome = f"{revision} is published." if publish else f"{revision} is a draft, to be submitted in the admin."
    return Summary(summary.counts, warnings, outcome)


def _apply(revision: Revision, changes: Changes, rows: int, audit: Audit) -> Summary:
    for offering, prices in changes.items():
        editing.set_prices(revision, offering, prices, audit)
    changed = sum(map(len, changes.values()))
    return Summary({"prices changed": changed, "unchanged": rows - changed})


def _same_draft(changes: Changes, effective: date, reason: str, audit: Audit) -> Revision | None:
    """The draft that an earlier import of the same file left, if nobody has altered it."""
    wanted = {(code, key): values for code, prices in changes.items() for key, values in prices.items()}
    drafts = Revision.objects.filter(status="draft", effective_on=effective, reason=reason, provisions=None)
    for draft in drafts.filter(created_by=audit.user_id):
        rows = draft.prices.filter(discontinued=False).select_related("element__offering")
        held = {(row.element.offering.code, row.key): editing.values_of(row) for row in rows}
        if held == wanted and len(held) == draft.prices.count():
            return draft
    return None


def _read(table: Table, catalog: Catalog, day: date, audit: Audit) -> tuple[Changes, int]:
    """The whole new values of each row that differs, and the number of rows read."""
    if not table.positions.keys() & set(AMOUNTS):
        raise BadFile([Problem(table.header_line, "", f"The header needs one of {listed(AMOUNTS, 'or')}.")])
    changes: Changes = defaultdict(dict)
    seen: dict[tuple[str, PriceKey], Row] = {}
    new_elements: dict[tuple[int, str], Row] = {}
    for row in (row for row in table if row.sound):
        try:
            tariff = catalog[row["offering"]]
            key = _key(table, tariff, row, day)
        except UnknownCode as error:
            table.complain(row, error.part, str(error))
            continue
        if (first := seen.setdefault((tariff.code, key), row)).values != row.values:
            table.complain(row, "element", f"This price is also on line {first.line}, with other values.")
        if key.element not in tariff.elements:
            new_elements.setdefault((tariff.id, key.element), row)
        values = editing.values_of(editing.starting_point(tariff, key, day))
        given = {name: row[name] for name in editing.PRICE_FIELDS if row[name] is not None}
        if not tariff.row(key, day) or values != values | given:
            changes[tariff.code][key] = values | given
    table.raise_problems()
    for (offering, code), row in new_elements.items():
        kind = "item" if row["monthly"] is not None else "usage" if row["per_use"] is not None else "charge"
        kind = kind if any(row[name] is not None for name in AMOUNTS) else "item"
        Element(offering_id=offering, code=code, name=row["name"], kind=kind).save_by(audit)
    return changes, len(seen)


def _key(table: Table, tariff: Tariff, row: Row, day: date) -> PriceKey:
    item = Key(row["element"], row["variant"])
    if item.variant and (len(item.variant) > 60 or not re.fullmatch(VARIANT, item.variant)):
        raise UnknownCode("variant", "A variant has up to 60 letters, digits and hyphens, in parts between slashes.")
    try:
        if not (item.variant and item.element in tariff.elements):
            item = tariff.find(*item, day)
    except UnknownCode as error:
        known = item.element in tariff.elements
        if known and any(key.element == item.element for key in tariff.keys):
            raise
        if not known and not (row["name"] and len(item.element) <= 60 and re.fullmatch(CODE, item.element)):
            raise UnknownCode("element", f"{error} A new element needs a code and a name.") from error
    if item not in tariff.keys:
        table.warn(row, "element", f"{item} is new to {tariff}.")
    terms = [key.term for key in tariff.sheet(day) if key.item == item] if row["term"] is None else []
    if terms and None not in terms:
        raise UnknownCode("term", f"{item} is priced by term. Say which: {listed(map(term_name, terms), 'or')}.")
    return PriceKey(*item, row["term"])


PRICES = Importer("prices", COLUMNS, _as_revision)
PRICES_INTO_DRAFT = Importer("prices", COLUMNS, _into_draft)
