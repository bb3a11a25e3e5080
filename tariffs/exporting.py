"""Prices as the rows of a file, with the columns that the price import reads."""

from collections.abc import Iterable, Iterator
from datetime import date

from tariffs.catalog import AMOUNTS, Tariff

HEADER = ("offering", "element", "variant", "term", "usoc", "name", *AMOUNTS, "paragraph", "note")


def price_rows(tariffs: Iterable[Tariff], day: date) -> Iterator[tuple[object, ...]]:
    """Yield each price that is in force on a day, with its cells in the order of `HEADER`."""
    for tariff in tariffs:
        for key, rate in tariff.sheet(day).items():
            name = tariff.elements[key.element].name
            yield (
                tariff.code,
                key.element,
                key.variant,
                key.term,
                rate.usoc,
                name,
                rate.monthly,
                rate.nonrecurring_first,
                rate.nonrecurring_additional,
                rate.per_use,
                rate.paragraph,
                rate.note,
            )
