from collections.abc import Iterable, Iterator
from datetime import date

from tariffs.catalog import AMOUNTS, Tariff

HEADER = ("offering", "element", "variant", "term", "usoc", "name", *AMOUNTS, "paragraph", "note")


def price_rows(tariffs: Iterable[Tariff], day: date) -> Iterator[tuple[object, ...]]:
    for tariff in tariffs:
        for key, rate in tariff.sheet(day).items():
            name = tariff.elements[key.element].name
            yield tariff.code, *key, rate.usoc, name, *rate.amounts, rate.paragraph, rate.note
