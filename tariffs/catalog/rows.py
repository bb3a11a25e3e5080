"""What a tariff is made of: elements, rates, and series of dated values."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

T = TypeVar("T")

AMOUNT_TITLES = {
    "monthly": "Monthly",
    "nonrecurring_first": "One-time, first unit",
    "nonrecurring_additional": "One-time, each further unit",
    "per_use": "Per use",
}
AMOUNTS = tuple(AMOUNT_TITLES)


@dataclass(frozen=True, slots=True)
class Rate:
    """One row of a rate sheet. A row with no amount at all is priced in a publication that the catalog lacks."""

    monthly: Decimal | None
    nonrecurring_first: Decimal | None
    nonrecurring_additional: Decimal | None
    per_use: Decimal | None
    usoc: str
    paragraph: str
    note: str
    revision: int
    since: date

    @property
    def amounts(self) -> tuple[Decimal | None, ...]:
        """The four amounts, in the order of `AMOUNTS`."""
        return self.monthly, self.nonrecurring_first, self.nonrecurring_additional, self.per_use

    @property
    def priced(self) -> bool:
        return _has_an_amount(self)


def _has_an_amount(rate: Rate) -> bool:
    return (
        rate.monthly is not None
        or rate.nonrecurring_first is not None
        or rate.nonrecurring_additional is not None
        or rate.per_use is not None
    )


@dataclass(frozen=True, slots=True)
class Series(Generic[T]):
    """A value that changes on certain days. None means that it is discontinued from that day."""

    days: tuple[date, ...]
    values: tuple[T | None, ...]

    def on(self, day: date) -> T | None:
        """Return the value in force on a day, or None if there is none."""
        index = bisect_right(self.days, day)
        return self.values[index - 1] if index else None


@dataclass(frozen=True, slots=True)
class ElementInfo:
    """The snapshot's copy of an element, with the names of its variants."""

    id: int
    code: str
    name: str
    description: str
    kind: str
    variant_names: Mapping[str, str]
