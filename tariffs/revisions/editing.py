"""Edits to a draft revision. A draft holds only the rows that differ from the tariff on its effective date."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from common import limits
from common.errors import Refused
from common.history import Audit
from common.money import tidy
from common.permanence import Unchangeable
from tariffs import snapshot
from tariffs.catalog import AMOUNTS, Rate, Tariff
from tariffs.keys import PriceKey
from tariffs.models import Price, Provision, Revision
from tariffs.provisions.base import Rule

PRICE_FIELDS = (*AMOUNTS, "usoc", "paragraph", "note")


def values_of(rate: Rate | Price | None) -> dict[str, Any]:
    """Return a row's `PRICE_FIELDS` by name. With no row, the amounts are None and the texts are blank."""
    if rate:
        return {name: getattr(rate, name) for name in PRICE_FIELDS}
    return dict.fromkeys(PRICE_FIELDS, "") | dict.fromkeys(AMOUNTS, None)


def starting_point(tariff: Tariff, key: PriceKey, day: date) -> Rate | None:
    """Return the row that an edit starts from. A first row for one term starts from the row for any term."""
    return tariff.row(key, day) or tariff.row(key._replace(term=None), day)


def lock_draft(revision: Revision) -> None:
    """Lock and reload a revision until the transaction ends, and refuse one that is not a draft."""
    revision.refresh_from_db(from_queryset=Revision.objects.select_for_update(no_key=True))
    if revision.status != Revision.Status.DRAFT:
        raise Unchangeable(f"{revision} is {revision.status}. Only a draft can be edited.")


@contextmanager
def _editing(revision: Revision, audit: Audit) -> Iterator[None]:
    """Lock a draft for the block, then count the edit and record who made it."""
    with transaction.atomic():
        lock_draft(revision)
        yield
        revision.version += 1
        revision.editors.add(audit.user_id)
        revision.save_by(audit)


def check_details(reason: str, filing_reference: str) -> None:
    """Refuse a revision's reason or filing reference if it is past its limits."""
    if not reason.strip():
        raise Refused("A revision needs a reason.")
    try:
        limits.text(reason, limits.LONGEST_NOTE)
    except ValueError as error:
        raise Refused(f"The reason: {error}") from error
    try:
        limits.reference(filing_reference)
    except ValueError as error:
        raise Refused(f"The filing reference: {error}") from error


def describe(revision: Revision, effective_on: date, reason: str, filing_reference: str, audit: Audit) -> None:
    """Set a draft's effective date, reason and filing reference."""
    check_details(reason, filing_reference)
    with _editing(revision, audit):
        revision.effective_on = effective_on
        revision.reason = reason
        revision.filing_reference = filing_reference


def set_prices(
    revision: Revision, offering: str, changes: Mapping[PriceKey, Mapping[str, Any] | None], audit: Audit
) -> None:
    """Write changes to an offering's prices into a draft.

    Each change gives new values for some of a row's fields. None discontinues the row.
    """
    with _editing(revision, audit):
        tariff, day = snapshot.current()[offering], revision.effective_on
        drafted = {row.key: row for row in revision.prices.filter(element__offering=tariff.id).select_related()}
        for key, change in changes.items():
            row = drafted.get(key) or Price(
                revision=revision,
                element_id=tariff.elements[key.element].id,
                variant=key.variant,
                term=key.term,
                **values_of(starting_point(tariff, key, day)),
            )
            row.discontinued = change is None
            for name, value in (change or {}).items():
                setattr(row, name, value)
            in_force = tariff.row(key, day)
            if in_force is None:
                _store(row, audit, differs=change is not None)
            else:
                _store(row, audit, differs=change is None or values_of(row) != values_of(in_force))


def raise_prices(
    revision: Revision, offering: str, keys: Iterable[PriceKey], amount: str, percent: Decimal, audit: Audit
) -> int:
    """Change one amount of some rows by a percentage of what the draft shows, and return how many were changed.

    Results are rounded to the cent, or for a price per use to a hundredth of one.
    """
    drafted = snapshot.build(assuming=revision)[offering].sheet(revision.effective_on)
    step = Decimal("0.0001" if amount == "per_use" else "0.01")
    changes = {}
    for key in keys:
        old = getattr(drafted.get(key), amount, None)
        if old:
            new = (old * (100 + percent) / 100).quantize(step, ROUND_HALF_UP)
            changes[key] = {amount: tidy(new)}
    if not changes:
        raise Refused("None of the ticked rows has such a price.")
    set_prices(revision, offering, changes, audit)
    return len(changes)


def set_provision(revision: Revision, offering: str, rule: Rule, audit: Audit, *, discontinued: bool = False) -> None:
    """Write a provision into a draft, or discontinue it. It replaces any that has the same code."""
    with _editing(revision, audit):
        tariff = snapshot.current()[offering]
        drafted = snapshot.build(assuming=revision)[offering]
        unknown = [selector for selector in rule.selectors() if not drafted.knows(selector)]
        if unknown and not discontinued:
            raise Refused(f"{tariff} has no {unknown[0]}.")
        identity = {"revision": revision, "offering_id": tariff.id, "code": rule.code}
        row = Provision.objects.filter(**identity).first() or Provision(**identity)
        if row.parameters != rule.parameters():
            row.since = None  # It is no longer the guidebook's rule, so it dates from this revision.
        row.kind = rule.kind
        row.parameters = rule.parameters()
        row.paragraph = rule.paragraph
        row.note = rule.note
        row.discontinued = discontinued
        published = {other.code: other for other in tariff.rules(Rule, revision.effective_on)}
        in_force = published.get(rule.code)
        if in_force is None:
            _store(row, audit, differs=not discontinued)
        else:
            _store(row, audit, differs=discontinued or not in_force.same_as(rule))


def unused_code(offering_id: int, kind: type[Rule]) -> str:
    """Return a code for a new provision, such as `closure-2`, that none of the offering's has.

    Other drafts count too, or publishing the second would replace the first's provision.
    """
    taken = set(Provision.objects.filter(offering=offering_id).values_list("code", flat=True))
    codes = (f"{kind.kind}-{number}" for number in count(1))
    return next(code for code in codes if code not in taken)


def drop(row: Price | Provision, audit: Audit) -> None:
    """Take a change back out of its draft."""
    with _editing(row.revision, audit):
        _store(row, audit, differs=False)


def _store(row: Price | Provision, audit: Audit, *, differs: bool) -> None:
    """Save the row if it differs from the published tariff, and otherwise take it out of the draft."""
    row.attribute(audit)
    if differs:
        try:
            row.clean_fields(exclude=["revision", "element", "offering", "parameters"])
        except ValidationError as error:
            raise Refused(f"{row}: {' '.join(error.messages)}") from error
        row.save()
    elif row.pk:
        row.delete()
