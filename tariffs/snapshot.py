"""Builds the catalog snapshot from the database."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar
from uuid import UUID

from common.money import tidy
from tariffs.catalog import AMOUNTS, Amendment, Catalog, ElementInfo, Rate, Series, Tariff
from tariffs.decks.store import StoredDecks
from tariffs.keys import PriceKey
from tariffs.models import Edition, Element, Offering, Price, Provision, Revision, VariantName
from tariffs.provisions.base import Rule

K = TypeVar("K")
T = TypeVar("T")

_RATE_FIELDS = (*AMOUNTS, "usoc", "paragraph", "note")


class _Cached(NamedTuple):
    token: UUID | None
    catalog: Catalog


_cached: _Cached | None = None


def current() -> Catalog:
    """Return the catalog as published now. It costs one small query unless something has changed."""
    global _cached
    token = Edition.objects.values_list("token", flat=True).first()
    if _cached is None or _cached.token != token:
        _cached = _Cached(token, build())
    return _cached.catalog


def build(known_at: datetime | None = None, *, assuming: Revision | None = None) -> Catalog:
    """Return the catalog as it was known at a time, or as it would be if the draft `assuming` were published now."""
    # Rows are chosen by this one list, so a publication in mid-build is wholly in or wholly out.
    on_record = Revision.objects.on_record().order_by("published_at")
    revisions = list(on_record.filter(published_at__lte=known_at) if known_at else on_record)
    withdrawn = {revision.pk for revision in revisions if _was_withdrawn(revision, known_at)}

    rows = _DatedRows([*revisions, assuming] if assuming else revisions, withdrawn)
    rows.read_prices()
    rows.read_provisions()
    elements = _elements()
    tariffs = {
        offering.code: Tariff(
            id=offering.pk,
            code=offering.code,
            name=offering.name,
            state=offering.state,
            time_zone=offering.time_zone,
            description=offering.description,
            elements=elements[offering.pk],
            prices=_in_sheet_order(_series(rows.prices[offering.pk]), elements[offering.pk]),
            provisions=_series(rows.provisions[offering.pk]),
            decks=StoredDecks(),
        )
        for offering in Offering.objects.all()
    }
    return Catalog(tariffs, _amendments(revisions, withdrawn, rows.offerings_touched))


def _was_withdrawn(revision: Revision, known_at: datetime | None) -> bool:
    if revision.withdrawn_at is None:
        return False
    return known_at is None or revision.withdrawn_at <= known_at


class _DatedRows:
    """The prices and provisions of some revisions, by offering, then by key or code, then by effective date.

    `revisions` is in order of publication. Rows are read in that order, so that of two for one date the later
    replaces the earlier outright. A withdrawn revision adds only to `offerings_touched`.
    """

    def __init__(self, revisions: list[Revision], withdrawn: set[int]) -> None:
        self.revisions = {revision.pk: revision for revision in revisions}
        self.rank = {pk: index for index, pk in enumerate(self.revisions)}
        self.withdrawn = withdrawn
        self.prices: dict[int, dict[PriceKey, dict[date, Rate | None]]] = defaultdict(lambda: defaultdict(dict))
        self.provisions: dict[int, dict[str, dict[date, Rule | None]]] = defaultdict(lambda: defaultdict(dict))
        self.offerings_touched: dict[int, set[int]] = defaultdict(set)

    def read_prices(self) -> None:
        rows: Iterable[Any] = Price.objects.filter(revision__in=self.revisions).values_list(
            "revision",
            "element__offering",
            "element__code",
            "variant",
            "term",
            "discontinued",
            *_RATE_FIELDS,
            named=True,
        )
        for row in sorted(rows, key=lambda row: self.rank[row.revision]):
            revision = self.revisions[row.revision]
            self.offerings_touched[revision.pk].add(row.element__offering)
            if revision.pk not in self.withdrawn:
                key = PriceKey(row.element__code, row.variant, row.term)
                rate = None if row.discontinued else _rate(row, revision)
                self.prices[row.element__offering][key][revision.effective_on] = rate

    def read_provisions(self) -> None:
        rows = Provision.objects.filter(revision__in=self.revisions)
        for row in sorted(rows, key=lambda row: self.rank[row.revision_id]):
            row.revision = self.revisions[row.revision_id]  # Spares a query for each row.
            self.offerings_touched[row.revision_id].add(row.offering_id)
            if row.revision_id not in self.withdrawn:
                rule = None if row.discontinued else row.rule()
                self.provisions[row.offering_id][row.code][row.starts_on] = rule


def _amendments(revisions: list[Revision], withdrawn: set[int], touched: dict[int, set[int]]) -> list[Amendment]:
    """Return an amendment for each publication and each withdrawal, in the order in which they became known."""
    amendments = []
    for revision in revisions:
        moments = [revision.published_at]
        if revision.pk in withdrawn:
            moments.append(revision.withdrawn_at)
        offerings = frozenset(touched[revision.pk])
        amendments += [
            Amendment(known_at=moment, effective_on=revision.effective_on, offerings=offerings, revision=revision.pk)
            for moment in moments
            if moment
        ]
    return sorted(amendments, key=lambda amendment: amendment.known_at)


def rate_of(price: Price) -> Rate | None:
    """Return a stored price as a `Rate`, or None if it discontinues its row."""
    return None if price.discontinued else _rate(price, price.revision)


def _rate(row: Any, revision: Revision) -> Rate:
    """Return the `Rate` of a `Price`, or of a named row that has its `_RATE_FIELDS`."""
    return Rate(
        monthly=_tidied(row.monthly),
        nonrecurring_first=_tidied(row.nonrecurring_first),
        nonrecurring_additional=_tidied(row.nonrecurring_additional),
        per_use=_tidied(row.per_use),
        usoc=row.usoc,
        paragraph=row.paragraph,
        note=row.note,
        revision=revision.pk,
        since=revision.effective_on,
    )


def _tidied(amount: Decimal | None) -> Decimal | None:
    return None if amount is None else tidy(amount)


def _elements() -> dict[int, dict[str, ElementInfo]]:
    """Return every element, by its offering's id and then by its code."""
    names: dict[int, dict[str, str]] = defaultdict(dict)
    for element, code, name in VariantName.objects.values_list("element", "code", "name"):
        names[element][code] = name
    elements: dict[int, dict[str, ElementInfo]] = defaultdict(dict)
    for offering, pk, code, name, description, kind in Element.objects.values_list(
        "offering", "pk", "code", "name", "description", "kind"
    ):
        elements[offering][code] = ElementInfo(
            id=pk, code=code, name=name, description=description, kind=kind, variant_names=names[pk]
        )
    return elements


def _series(changes: dict[K, dict[date, T | None]]) -> dict[K, Series[T]]:
    """Turn each key's values by day into a `Series`."""
    series = {}
    for key, by_day in changes.items():
        days = tuple(sorted(by_day))
        series[key] = Series(days, tuple(by_day[day] for day in days))
    return series


def _in_sheet_order(prices: dict[PriceKey, T], elements: dict[str, ElementInfo]) -> dict[PriceKey, T]:
    """Sort prices by element, then by variant in the order first seen, then by term."""
    first_seen = {item: index for index, item in enumerate(dict.fromkeys(key.item for key in prices))}
    order = sorted(prices, key=lambda key: (elements[key.element].id, first_seen[key.item], key.term or 0))
    return {key: prices[key] for key in order}
