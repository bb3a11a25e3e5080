"""Changing a draft. It holds only the rows that differ from the tariff on its effective date."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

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
    return {name: getattr(rate, name) if rate else None if name in AMOUNTS else "" for name in PRICE_FIELDS}


def starting_point(tariff: Tariff, key: PriceKey, day: date) -> Rate | None:
    """The row that an edit starts from. A first row for one term starts from the row for any term."""
    return tariff.row(key, day) or tariff.row(key._replace(term=None), day)


@contextmanager
def _editing(revision: Revision, audit: Audit) -> Iterator[None]:
    with transaction.atomic():
        revision.refresh_from_db(from_queryset=Revision.objects.select_for_update(no_key=True))
        if revision.status != Revision.Status.DRAFT:
            raise Unchangeable(f"{revision} is {revision.status}. Only a draft can be edited.")
        yield
        revision.version += 1
        revision.editors.add(audit.user_id)
        revision.save_by(audit)


def describe(revision: Revision, effective_on: date, reason: str, filing_reference: str, audit: Audit) -> None:
    with _editing(revision, audit):
        revision.effective_on, revision.reason, revision.filing_reference = effective_on, reason, filing_reference


def set_prices(
    revision: Revision, offering: str, changes: Mapping[PriceKey, Mapping[str, Any] | None], audit: Audit
) -> None:
    """Each change gives new values for some of a row's fields. None discontinues the row."""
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
            _store(
                row,
                audit,
                differs=bool(in_force) if change is None else values_of(row) != values_of(in_force) or not in_force,
            )


def raise_prices(
    revision: Revision, offering: str, keys: Iterable[PriceKey], amount: str, percent: Decimal, audit: Audit
) -> int:
    """Scales what the draft shows. Results are rounded to the cent, or for a price per use to a hundredth of one."""
    drafted = snapshot.build(assuming=revision)[offering].sheet(revision.effective_on)
    step = Decimal("0.0001" if amount == "per_use" else "0.01")
    changes = {
        key: {amount: tidy((old * (100 + percent) / 100).quantize(step, ROUND_HALF_UP))}
        for key in keys
        if (old := getattr(drafted.get(key), amount, None))
    }
    if not changes:
        raise Refused("None of the ticked rows has such a price.")
    set_prices(revision, offering, changes, audit)
    return len(changes)


def set_provision(revision: Revision, offering: str, rule: Rule, audit: Audit, *, discontinued: bool = False) -> None:
    with _editing(revision, audit):
        tariff = snapshot.current()[offering]
        drafted = snapshot.build(assuming=revision)[offering]
        if unknown := [selector for selector in rule.selectors() if not drafted.knows(selector)]:
            raise Refused(f"{tariff} has no {unknown[0]}.")
        names = {"revision": revision, "offering_id": tariff.id, "code": rule.code}
        row = Provision.objects.filter(**names).first() or Provision(**names)
        row.kind, row.parameters, row.paragraph, row.note = rule.kind, rule.parameters(), rule.paragraph, rule.note
        row.discontinued = discontinued
        in_force = next((each for each in tariff.rules(Rule, revision.effective_on) if each.code == rule.code), None)
        _store(row, audit, differs=bool(in_force) if discontinued else not (in_force and in_force.same_as(rule)))


def drop(row: Price | Provision, audit: Audit) -> None:
    """Take a change back out of its draft."""
    with _editing(row.revision, audit):
        _store(row, audit, differs=False)


def _store(row: Price | Provision, audit: Audit, *, differs: bool) -> None:
    row.attribute(audit)
    if differs:
        try:
            row.clean_fields(exclude=["revision", "element", "offering", "parameters"])
        except ValidationError as error:
            raise Refused(f"{row}: {' '.join(error.messages)}") from error
        row.save()
    elif row.pk:
        row.delete()
