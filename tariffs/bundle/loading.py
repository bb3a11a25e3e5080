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

_CONTENT = {Price: (*AMOUNTS, "usoc"), Provision: ("kind", "parameters")}


@transaction.atomic
def load(guidebooks: Iterable[Guidebook], audit: Audit) -> Counter[str]:
    Edition.lock()
    added: Counter[str] = Counter()
    for book in guidebooks:
        offering = _offering(book, audit, added)
        elements = _elements(book, offering, audit)
        stored: list[Row] = [
            *Price.objects.filter(element__offering=offering).select_related("revision"),
            *Provision.objects.filter(offering=offering).select_related("revision"),
        ]
        base: list[Row] = [*_prices(book, elements), *_provisions(book.provisions, offering)]
        _revise(BEGINNING, f"{offering} as printed in the guidebook.", base, stored, audit, added)
        for later in book.revisions:
            _revise(later.effective, later.reason, list(_provisions(later.provisions, offering)), stored, audit, added)
    return added


def _offering(book: Guidebook, audit: Audit, added: Counter[str]) -> Offering:
    offering = Offering.objects.filter(code=book.code).first()
    if not offering:
        offering = Offering(**book.model_dump(include={"code", "name", "state", "time_zone", "source", "description"}))
        offering.save_by(audit)
        added["offering"] += 1
    return offering


def _elements(book: Guidebook, offering: Offering, audit: Audit) -> dict[str, Element]:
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
    names = [(elements[code], *name) for code, entry in new.items() for name in entry.variants.items()]
    _create([VariantName(element=element, code=code, name=name) for element, code, name in names], audit)
    return elements


def _prices(book: Guidebook, elements: dict[str, Element]) -> Iterator[Price]:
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
    for code, rule in rules.items():
        yield Provision(
            offering=offering,
            code=code,
            kind=rule.kind,
            parameters=rule.parameters(),
            paragraph=rule.paragraph,
            note=rule.note,
        )


def _revise(
    effective_on: date, reason: str, wanted: list[Row], stored: list[Row], audit: Audit, added: Counter[str]
) -> None:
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
        return
    reason = f"Correction to the bundled data. {reason}" if loaded else reason
    revision = Revision(effective_on=effective_on, reason=reason, bundled=True, created_by_id=audit.user_id)
    revision.save_by(audit)
    for row in rows:
        row.revision = revision
        added[type(row).__name__.lower()] += 1
    for model in _CONTENT:
        _create([row for row in rows if isinstance(row, model)], audit)
    publish_unreviewed(revision, audit)


def _identity(row: Row) -> object:
    return (row.element_id, row.variant, row.term) if isinstance(row, Price) else row.code


def _content(row: Row) -> list[object]:
    return [getattr(row, name) for name in (*_CONTENT[type(row)], "paragraph", "note")]


def _create(rows: list[Any], audit: Audit) -> None:
    if rows:
        user = User(pk=audit.user_id)
        bulk_create_with_history(rows, type(rows[0]), default_user=user, default_change_reason=audit.reason)
