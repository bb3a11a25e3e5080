"""Imports a file of prices, into a new revision or an existing draft."""

import re
from collections import defaultdict
from datetime import date
from typing import Any

from django.utils import timezone

from common import limits
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.problems import Problem, UnmatchedColumns
from common.tables.reader import Column, Row, Table
from common.words import listed
from tariffs import snapshot
from tariffs.catalog import AMOUNTS, Catalog, Tariff, UnknownCode
from tariffs.cells import term
from tariffs.keys import CODE, VARIANT, Key, PriceKey, term_name
from tariffs.models import Edition, Element, Revision
from tariffs.revisions import editing, workflow
from tariffs.revisions.review import Review


def _usocs(cell: str, conventions: cells.Conventions) -> object:
    """Return a cell's USOCs in capitals, with one space between them."""
    usocs = re.split(r"[\s/,]+", cell.upper())
    return cells.text(100)(" ".join(usocs).strip(), conventions)


_OTHER_NAMES = {
    "monthly": ("mrc", "monthly_rate", "monthly_price", "monthly_charge", "recurring_charge"),
    "nonrecurring_first": ("nrc", "nrc_first", "nonrecurring", "nonrecurring_charge", "setup_fee", "install_fee"),
    "nonrecurring_additional": ("nrc_additional", "additional_nrc"),
    "per_use": ("per_use_rate", "per_use_charge"),
}
COLUMNS = [
    Column(
        "offering",
        cells.slug,
        required=True,
        other_names=("offering_code", "product", "product_code", "plan", "plan_code", "tariff"),
    ),
    Column(
        "element",
        cells.slug,
        required=True,
        other_names=("element_code", "rate_element", "item_code", "charge_code"),
        last_resorts=("item", "sku"),
    ),
    Column("variant", cells.slug, required=True, may_be_blank=True, default="", other_names=("variant_code", "option")),
    Column(
        "term",
        term,
        required=True,
        may_be_blank=True,
        aliases=("term_months",),
        other_names=("contract_term", "contract_months", "contract_length", "term_length"),
    ),
    Column("usoc", _usocs),
    Column("name", cells.text(100)),
    *(Column(name, cells.amount, other_names=_OTHER_NAMES[name]) for name in AMOUNTS),
    Column("paragraph", cells.text(40)),
    Column("note", cells.text(limits.LONGEST_NOTE)),
]
# The whole new values of each row that differs, by offering code and then by key.
Changes = dict[str, dict[PriceKey, dict[str, Any]]]


def _into_draft(table: Table, audit: Audit, revision: Revision) -> Summary:
    """Add the file's changes to an existing draft, with a warning for each drafted row that they replace."""
    changes, row_count = _read(table, snapshot.build(assuming=revision), revision.effective_on, audit)
    drafted = revision.prices.select_related("element__offering")
    replaced = [row for row in drafted if row.key in changes.get(row.element.offering.code, ())]
    summary = _apply(revision, changes, row_count, audit)
    review = Review(revision, timezone.now())
    warnings = [f"This replaces what the draft has for {row.element.offering}, {row}." for row in replaced]
    details = []
    for comparison in review.changes:
        imported = changes.get(comparison.tariff.code, {})
        details += [f"{comparison.tariff}, {row}" for row in comparison.prices if row.key in imported]
    return Summary(summary.counts, [*warnings, *review.warnings], details=details)


def _as_revision(
    table: Table, audit: Audit, effective: date, reason: str, filing_reference: str, publish: bool
) -> Summary:
    """Make a draft of the file's changes, or reuse an identical one, and publish it if asked."""
    Edition.lock()
    changes, row_count = _read(table, snapshot.current(), effective, audit)
    if not changes:
        return Summary({"prices changed": 0, "unchanged": row_count})
    revision = _same_draft(changes, effective, reason, audit)
    if revision:
        summary = Summary({"prices already in the draft": sum(map(len, changes.values()))})
    else:
        revision = workflow.start(effective, reason, audit, filing_reference)
        summary = _apply(revision, changes, row_count, audit)
    warnings = Review(revision, timezone.now()).warnings
    if publish:
        workflow.publish_unreviewed(revision, Audit(audit.user_id, f"Published without approval. {audit.reason}"))
    outcome = f"{revision} is published." if publish else f"{revision} is a draft, to be submitted in the admin."
    return Summary(summary.counts, warnings, outcome)


def _apply(revision: Revision, changes: Changes, row_count: int, audit: Audit) -> Summary:
    """Write the changes into the draft, and count the rows changed and unchanged."""
    for offering, prices in changes.items():
        editing.set_prices(revision, offering, prices, audit)
    changed = sum(map(len, changes.values()))
    return Summary({"prices changed": changed, "unchanged": row_count - changed})


def _same_draft(changes: Changes, effective: date, reason: str, audit: Audit) -> Revision | None:
    """Return the draft that an earlier import of the same file left, if nobody has altered it."""
    wanted = {}
    for offering, prices in changes.items():
        for key, values in prices.items():
            wanted[offering, key] = values
    drafts = Revision.objects.filter(status="draft", effective_on=effective, reason=reason, provisions=None)
    for draft in drafts.filter(created_by=audit.user_id):
        rows = draft.prices.filter(discontinued=False).select_related("element__offering")
        held = {(row.element.offering.code, row.key): editing.values_of(row) for row in rows}
        if held == wanted and len(held) == draft.prices.count():
            return draft
    return None


def _read(table: Table, catalog: Catalog, day: date, audit: Audit) -> tuple[Changes, int]:
    """Return the file's changes to the catalog, and the number of distinct prices in it.

    It raises if the file has problems, and otherwise creates the elements that are new.
    """
    if not any(map(table.has, AMOUNTS)):
        raise UnmatchedColumns([Problem(table.header_line, "", f"The header needs one of {listed(AMOUNTS, 'or')}.")])
    changes: Changes = defaultdict(dict)
    seen: dict[tuple[str, PriceKey], Row] = {}
    new_elements: dict[tuple[int, str], Row] = {}
    for row in table:
        if not row.sound:
            continue
        try:
            tariff = catalog[row["offering"]]
            key = _key(table, tariff, row, day)
        except UnknownCode as error:
            table.complain(row, error.part, str(error))
            continue
        first = seen.setdefault((tariff.code, key), row)
        if first.values != row.values:
            table.complain(row, "element", f"This price is also on line {first.line}, with other values.")
        if key.element not in tariff.elements:
            new_elements.setdefault((tariff.id, key.element), row)
        old_values = editing.values_of(editing.starting_point(tariff, key, day))
        given = {name: row[name] for name in editing.PRICE_FIELDS if row[name] is not None}
        new_values = old_values | given
        if not tariff.row(key, day) or new_values != old_values:
            changes[tariff.code][key] = new_values
    table.raise_problems()
    for (offering, code), row in new_elements.items():
        Element(offering_id=offering, code=code, name=row["name"], kind=_element_kind(row)).save_by(audit)
    return changes, len(seen)


def _element_kind(row: Row) -> str:
    """Return the kind of a new element, judged by the amounts that its first row has."""
    if row["monthly"] is not None:
        return "item"
    if row["per_use"] is not None:
        return "usage"
    if row["nonrecurring_first"] is not None or row["nonrecurring_additional"] is not None:
        return "charge"
    return "item"


def _key(table: Table, tariff: Tariff, row: Row, day: date) -> PriceKey:
    """Return the key of the price that a row means, with a warning if its item is new, or raise `UnknownCode`."""
    item = _item(tariff, row, day)
    if item not in tariff.keys:
        table.warn(row, "element", f"{item} is new to {tariff}.")
    if row["term"] is None:
        terms = [key.term for key in tariff.sheet(day) if key.item == item]
        if terms and None not in terms:
            raise UnknownCode("term", f"{item} is priced by term. Say which: {listed(map(term_name, terms), 'or')}.")
    return PriceKey(item.element, item.variant, row["term"])


def _item(tariff: Tariff, row: Row, day: date) -> Key:
    """Return the element and variant that a row means, either of which may be new, or raise `UnknownCode`."""
    item = Key(row["element"], row["variant"])
    if item.variant and (len(item.variant) > 60 or not re.fullmatch(VARIANT, item.variant)):
        raise UnknownCode("variant", "A variant has up to 60 letters, digits and hyphens, in parts between slashes.")
    known_element = item.element in tariff.elements
    if known_element and item.variant:
        return item
    try:
        return tariff.find(item.element, item.variant, day)
    except UnknownCode as error:
        if known_element:
            if any(key.element == item.element for key in tariff.keys):
                raise
        elif not (row["name"] and len(item.element) <= 60 and re.fullmatch(CODE, item.element)):
            raise UnknownCode("element", f"{error} A new element needs a code and a name.") from error
    return item  # This is the element's first price.


PRICES = Importer("prices", COLUMNS, _as_revision)
PRICES_INTO_DRAFT = Importer("prices", COLUMNS, _into_draft)
