"""The catalog snapshot: every tariff on every day, as known at one time. It makes no query and reads no clock."""

from tariffs.catalog.offerings import Amendment, Catalog
from tariffs.catalog.rows import AMOUNT_TITLES, AMOUNTS, ElementInfo, Rate, Series
from tariffs.catalog.tariff import MOST_REMEMBERED, R, T, Tariff, UnknownCode

__all__ = [
    "AMOUNTS",
    "AMOUNT_TITLES",
    "MOST_REMEMBERED",
    "Amendment",
    "Catalog",
    "ElementInfo",
    "R",
    "Rate",
    "Series",
    "T",
    "Tariff",
    "UnknownCode",
]
