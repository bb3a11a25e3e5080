"""A tariff that is held as it stands on one day, which is what a saved trial runs on.

A saved trial keeps its own dates, so its months never change their lengths. It still notices a revision of any date,
because the prices and provisions of that date are taken as having always held.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import TypeVar

from common.periods import BEGINNING
from tariffs.catalog import Series, Tariff

K = TypeVar("K")
T = TypeVar("T")


def held_still(tariff: Tariff, day: date) -> Tariff:
    """Return a tariff that has on every day the prices and provisions that this one has on `day`."""
    return replace(tariff, prices=_always(tariff.prices, day), provisions=_always(tariff.provisions, day))


def _always(all_series: Mapping[K, Series[T]], day: date) -> dict[K, Series[T]]:
    return {key: Series((BEGINNING,), (series.on(day),)) for key, series in all_series.items()}
