"""Every offering's tariff, and the publications that made them."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from common.codes import slug
from common.words import suggestion
from tariffs.catalog.tariff import Tariff, UnknownCode


@dataclass(frozen=True, slots=True)
class Amendment:
    """A publication or withdrawal: when it became known, and from which day it changes which offerings."""

    known_at: datetime
    effective_on: date
    offerings: frozenset[int]
    revision: int


@dataclass(frozen=True, eq=False)
class Catalog:
    """Every offering's tariff by its code, and the publications and withdrawals that made them."""

    tariffs: Mapping[str, Tariff]
    amendments: Sequence[Amendment]
    """In the order in which they became known."""

    def __iter__(self) -> Iterator[Tariff]:
        return iter(self.tariffs.values())

    def __getitem__(self, code: str) -> Tariff:
        """Return the tariff with this code, or with this name as the pages show it, or raise `UnknownCode`."""
        if code in self.tariffs:
            return self.tariffs[code]
        for tariff in self:
            if slug(str(tariff)) == code:
                return tariff
        hint = suggestion(code, self.tariffs) if self.tariffs else " None is set up yet: see load_guidebooks."
        raise UnknownCode("offering", f"There is no offering {code!r}.{hint}")

    def forgetful(self) -> "Catalog":
        """Return a copy of the catalog in which `Tariff.remember` caches nothing."""
        tariffs = {code: replace(tariff, remembers=False) for code, tariff in self.tariffs.items()}
        return Catalog(tariffs, self.amendments)

    @cached_property
    def by_id(self) -> dict[int, Tariff]:
        return {tariff.id: tariff for tariff in self}

    @cached_property
    def element_codes(self) -> dict[int, str]:
        """The code of every element, by its id."""
        return _element_codes(self)

    @property
    def as_of(self) -> datetime | None:
        """When the last publication or withdrawal became known."""
        return _last_known_at(self.amendments)

    def amendments_after(self, moment: datetime | None) -> Sequence[Amendment]:
        """Return the amendments that became known after a moment, or all of them if it is None."""
        start = bisect_right(self.amendments, moment, key=lambda amendment: amendment.known_at) if moment else 0
        return self.amendments[start:]


def _element_codes(tariffs: Iterable[Tariff]) -> dict[int, str]:
    codes = {}
    for tariff in tariffs:
        for code, element in tariff.elements.items():
            codes[element.id] = code
    return codes


def _last_known_at(amendments: Sequence[Amendment]) -> datetime | None:
    return amendments[-1].known_at if amendments else None
