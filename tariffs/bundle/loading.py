"""Loads the bundled guidebooks. It publishes only what is new, and nothing that staff have revised."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from accounts.models import User
from common.history import Audit
from common.periods import BEGINNING
from tariffs.bundle.files import Guidebook
from tariffs.catalog import AMOUNTS
from tariffs.models import Edition, Element, Offering, Price, Provision, Revision, VariantName
from tariffs.provisions.base import Rule
from tariffs.revisions.workflow import publish_unreviewed

Row = Price | Provision


@transaction.atomic
def load(guidebooks: Iterable[Guidebook], audit: Audit) -> Counter[str]:
    """Publish what is new in the guidebooks, and return how many offerings, prices and provisions were added."""
    Edition.lock()
    added: Counter[str] = Counter()
    for book in guidebooks:
        offering = _offering(book, audit, added)
        elements = _elements(book, offering, audit)
        stored: list[Row] = [
            *Price.objects.filter(element__offering=offering).select_related("revision"),
            *Provision.objects.filter(offering=offering).select_related("revision"),
        ]
        printed: list[Row] = [*_prices(book, elements), *_provisions(book.provisions, offering)]
        reason = f"{offering} as printed in the guidebook."
        added += _revise(printed, stored, effective_on=BEGINNING, reason=reason, audit=audit)
        for later in book.revisions:
            provisions = _provisions(later.provisions, offering)
            added += _revise(provisions, stored, effective_on=later.effective, reason=later.reason, audit=audit)
    return added


def _offering(book: Guidebook, audit: Audit, added: Counter[str]) -> Offering:
    """Return the guidebook's offering. If it is new, create it and count it in `added`."""
    offering = Offering.objects.filter(code=book.code).first()
    if not offering:
        offering = Offering(**book.model_dump(include={"code", "name", "state", "time_zone", "source", "description"}))
        offering.save_by(audit)
        added["offering"] += 1
    return offering


def _elements(book: Guidebook, offering: Offering, audit: Audit) -> dict[str, Element]:
    """Create the elements that are new, with their variants' names, and return all of the offering's by code."""
    known = set(offering.elements.values_list("code", flat=True))
    new = {code: entry for code, entry in book.elements.items() if code not in known}
    _create(
        [
            Element(offering=offering, code=code, name=entry.name, description=entry.description, kind=entry.kind)
            for code, entry in new.items()
        ],
        audit,
    )
    elements = {element.code: element for element in offering.elements.all()}
    variant_names = []
    for code, entry in new.items():
        for variant, name in entry.variants.items():
            variant_names.append(VariantName(element=elements[code], code=variant, name=name))
    _create(variant_names, audit)
    return elements


def _prices(book: Guidebook, elements: dict[str, Element]) -> Iterator[Price]:
    """Yield the guidebook's prices as unsaved rows."""
    for code, entry in book.elements.items():
        for price in entry.prices:
            yield Price(
                element=elements[code],
                variant=price.variant,
                term=price.term,
                monthly=price.monthly,
                nonrecurring_first=price.first,
                nonrecurring_additional=price.additional,
                per_use=price.per_use,
                usoc=entry.usoc if price.usoc is None else price.usoc,
                paragraph=price.paragraph or entry.paragraph,
                note=entry.note if price.note is None else price.note,
            )


def _provisions(rules: dict[str, Rule], offering: Offering) -> Iterator[Provision]:
    """Yield the rules as unsaved rows."""
    for code, rule in rules.items():
        yield Provision(
            offering=offering,
            code=code,
            kind=rule.kind,
            parameters=rule.parameters(),
            paragraph=rule.paragraph,
            note=rule.note,
        )


def _revise(wanted: Iterable[Row], stored: list[Row], *, effective_on: date, reason: str, audit: Audit) -> Counter[str]:
    """Publish the wanted rows that are new or corrected as one revision, and return how many there are of each model.

    A row that staff have revised is left out.
    """
    published = [row for row in stored if row.revision.status == Revision.Status.PUBLISHED]
    revised_by_staff = {_identity(row) for row in published if not row.revision.bundled}
    loaded = {
        _identity(row): _content(row)
        for row in sorted(stored, key=lambda row: row.revision_id)
        if row.revision.bundled and row.revision.effective_on == effective_on
    }
    rows = [
        row for row in wanted if _identity(row) not in revised_by_staff and loaded.get(_identity(row)) != _content(row)
    ]
    if not rows:
        return Counter()
    if loaded:
        reason = f"Correction to the bundled data. {reason}"
    revision = Revision(effective_on=effective_on, reason=reason, bundled=True, created_by_id=audit.user_id)
    revision.save_by(audit)
    for row in rows:
        row.revision = revision
    _create([row for row in rows if isinstance(row, Price)], audit)
    _create([row for row in rows if isinstance(row, Provision)], audit)
    publish_unreviewed(revision, audit)
    return Counter(type(row).__name__.lower() for row in rows)


def _identity(row: Row) -> object:
    """Return what makes two rows versions of the same price or provision."""
    return (row.element_id, row.variant, row.term) if isinstance(row, Price) else row.code


def _content(row: Row) -> list[object]:
    """Return the values that tell whether a row has been corrected."""
    own_fields = (*AMOUNTS, "usoc") if isinstance(row, Price) else ("kind", "parameters")
    return [getattr(row, name) for name in (*own_fields, "paragraph", "note")]


def _create(rows: list[Any], audit: Audit) -> None:
    """Insert rows of one model, each with its history."""
    if rows:
        user = User(pk=audit.user_id)
        bulk_create_with_history(rows, type(rows[0]), default_user=user, default_change_reason=audit.reason)
