"""Builds the catalog snapshot from the database."""

from collections import defaultdict
from datetime import date, datetime
from typing import Any, TypeVar
from uuid import UUID

from common.money import tidy
from tariffs.catalog import AMOUNTS, Amendment, Catalog, ElementInfo, Rate, Series, Tariff
from tariffs.keys import PriceKey
from tariffs.models import Edition, Element, Offering, Price, Provision, Revision, VariantName
from tariffs.provisions.base import Rule

K = TypeVar("K")
T = TypeVar("T")

_RATE_FIELDS = (*AMOUNTS, "usoc", "paragraph", "note")
_cached: tuple[UUID | None, Catalog] | None = None


def current() -> Catalog:
    """The catalog as published now. It costs one small query unless something has changed."""
    global _cached
    token = Edition.objects.values_list("token", flat=True).first()
    if _cached is None or _cached[0] != token:
        _cached = token, build()
    return _cached[1]


def build(known_at: datetime | None = None, *, assuming: Revision | None = None) -> Catalog:
    """The catalog as it was known at a time, or as it would be if a draft were published now."""
    # Rows are chosen by this one list, so a publication in mid-build is wholly in or wholly out.
    on_record = Revision.objects.on_record().order_by("published_at")
    revisions = list(on_record.filter(published_at__lte=known_at) if known_at else on_record)
    withdrawn = {each.pk for each in revisions if each.withdrawn_at and not (known_at and each.withdrawn_at > known_at)}
    by_id = {revision.pk: revision for revision in [*revisions, *([assuming] if assuming else [])]}
    rank = {pk: index for index, pk in enumerate(by_id)}

    prices: dict[int, dict[PriceKey, dict[date, Rate | None]]] = defaultdict(lambda: defaultdict(dict))
    provisions: dict[int, dict[str, dict[date, Rule | None]]] = defaultdict(lambda: defaultdict(dict))
    touched: dict[int, set[int]] = defaultdict(set)
    # In order of publication, so that of two rows for one date the later replaces the earlier outright.
    rows = Price.objects.filter(revision__in=by_id).values_list(
        "revision", "element__offering", "element__code", "variant", "term", "discontinued", *_RATE_FIELDS
    )
    for pk, offering, element, variant, term, discontinued, *values in sorted(rows, key=lambda row: rank[row[0]]):
        touched[pk].add(offering)
        if pk not in withdrawn:
            rate = None if discontinued else _rate(values, by_id[pk])
            prices[offering][PriceKey(element, variant, term)][by_id[pk].effective_on] = rate
    for row in sorted(Provision.objects.filter(revision__in=by_id), key=lambda row: rank[row.revision_id]):
        row.revision = by_id[row.revision_id]
        touched[row.revision_id].add(row.offering_id)
        if row.revision_id not in withdrawn:
            provisions[row.offering_id][row.code][row.revision.effective_on] = None if row.discontinued else row.rule()

    elements = _elements()
    tariffs = {
        each.code: Tariff(
            each.pk,
            each.code,
            each.name,
            each.state,
            each.time_zone,
            each.description,
            elements[each.pk],
            _in_sheet_order(_series(prices[each.pk]), elements[each.pk]),
            _series(provisions[each.pk]),
        )
        for each in Offering.objects.all()
    }
    amendments = [
        Amendment(moment, each.effective_on, frozenset(touched[each.pk]), each.pk)
        for each in revisions
        for moment in (each.published_at, each.withdrawn_at if each.pk in withdrawn else None)
        if moment
    ]
    return Catalog(tariffs, sorted(amendments, key=lambda each: each.known_at))


def rate_of(price: Price) -> Rate | None:
    return None if price.discontinued else _rate([getattr(price, name) for name in _RATE_FIELDS], price.revision)


def _rate(values: list[Any], revision: Revision) -> Rate:
    monthly, first, further, per_use = (None if amount is None else tidy(amount) for amount in values[:4])
    usoc, paragraph, note = values[4:]
    return Rate(monthly, first, further, per_use, usoc, paragraph, note, revision.pk, revision.effective_on)


def _elements() -> dict[int, dict[str, ElementInfo]]:
    names: dict[int, dict[str, str]] = defaultdict(dict)
    for element, code, name in VariantName.objects.values_list("element", "code", "name"):
        names[element][code] = name
    elements: dict[int, dict[str, ElementInfo]] = defaultdict(dict)
    for offering, pk, code, name, text, kind in Element.objects.values_list(
        "offering", "pk", "code", "name", "description", "kind"
    ):
        elements[offering][code] = ElementInfo(pk, code, name, text, kind, names[pk])
    return elements


def _series(changes: dict[K, dict[date, T | None]]) -> dict[K, Series[T]]:
    return {
        key: Series(tuple(sorted(by_day)), tuple(by_day[day] for day in sorted(by_day)))
        for key, by_day in changes.items()
    }


def _in_sheet_order(prices: dict[PriceKey, T], elements: dict[str, ElementInfo]) -> dict[PriceKey, T]:
    first_seen = {item: index for index, item in enumerate(dict.fromkeys(key.item for key in prices))}
    order = sorted(prices, key=lambda key: (elements[key.element].id, first_seen[key.item], key.term or 0))
    return {key: prices[key] for key in order}
