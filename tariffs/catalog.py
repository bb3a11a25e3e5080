"""The catalog snapshot: every tariff on every day, as known at one time. It makes no query and reads no clock."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, TypeVar
from zoneinfo import ZoneInfo

from common.codes import slug
from common.errors import Refused
from common.words import listed, suggestion
from tariffs.keys import MONTH_TO_MONTH, Holding, Key, PriceKey
from tariffs.provisions.availability import OrdinaryPrice
from tariffs.provisions.base import Rule
from tariffs.provisions.configuration import Requirement
from tariffs.provisions.terms import Terms

T = TypeVar("T")
R = TypeVar("R", bound=Rule)

AMOUNT_TITLES = {
    "monthly": "Monthly",
    "nonrecurring_first": "One-time, first unit",
    "nonrecurring_additional": "One-time, each further unit",
    "per_use": "Per use",
}
AMOUNTS = tuple(AMOUNT_TITLES)
MOST_REMEMBERED = 5000


class UnknownCode(Refused):
    """`part` says which code was not found: offering, element, variant or term."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


@dataclass(frozen=True, slots=True)
class Rate:
    """One row of a rate sheet. A row with no amount at all is priced somewhere that we lack."""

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
        return self.monthly, self.nonrecurring_first, self.nonrecurring_additional, self.per_use

    @property
    def priced(self) -> bool:
        return any(amount is not None for amount in self.amounts)


@dataclass(frozen=True, slots=True)
class Series(Generic[T]):
    """A value that changes on certain days. None is a withdrawal."""

    days: tuple[date, ...]
    values: tuple[T | None, ...]

    def on(self, day: date) -> T | None:
        index = bisect_right(self.days, day)
        return self.values[index - 1] if index else None


@dataclass(frozen=True, slots=True)
class ElementInfo:
    id: int
    code: str
    name: str
    description: str
    kind: str
    variant_names: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Tariff:
    """One offering's prices and provisions through time."""

    id: int
    code: str
    name: str
    state: str
    time_zone: str
    description: str
    elements: Mapping[str, ElementInfo]
    prices: Mapping[PriceKey, Series[Rate]]
    provisions: Mapping[str, Series[Rule]]
    remembers: bool = True
    _rules: dict[tuple[type, int], tuple[Any, ...]] = field(default_factory=dict, init=False, repr=False)
    _answers: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __str__(self) -> str:
        return f"{self.name} ({self.state})"

    def remember(self, question: Hashable, work_out: Callable[[], T]) -> T:
        """Many services are alike, so an answer that follows from `question` and this tariff alone is kept."""
        if not self.remembers:
            return work_out()
        answer: T | None = self._answers.get(question)
        if answer is None:
            if len(self._answers) >= MOST_REMEMBERED:
                self._answers.clear()
            answer = self._answers[question] = work_out()
        return answer

    def era(self, day: date) -> int:
        """Two days with the same number have the same prices and provisions."""
        return bisect_right(self.change_days, day)

    def date_at(self, moment: datetime) -> date:
        return moment.astimezone(ZoneInfo(self.time_zone)).date()

    def row(self, key: PriceKey, day: date) -> Rate | None:
        series = self.prices.get(key)
        return series.on(day) if series else None

    def rate(self, key: Key, term: int, day: date) -> Rate | None:
        return self.row(PriceKey(*key, term), day) or self.row(PriceKey(*key, None), day)

    def sheet(self, day: date) -> dict[PriceKey, Rate]:
        return {key: rate for key, series in self.prices.items() if (rate := series.on(day))}

    def rules(self, kind: type[R], day: date) -> tuple[R, ...]:
        """The provisions of a kind that are in force on a day."""
        slot = kind, bisect_right(self.provision_days, day)
        if slot not in self._rules:
            in_force = (series.on(day) for series in self.provisions.values())
            self._rules[slot] = tuple(rule for rule in in_force if isinstance(rule, kind))
        return self._rules[slot]

    def rule(self, kind: type[R], day: date) -> R | None:
        """For a kind that an offering needs one of. Of several, the most recent holds."""
        rules = self.rules(kind, day)
        return max(reversed(rules), key=lambda rule: rule.since) if len(rules) > 1 else rules[0] if rules else None

    @cached_property
    def provision_days(self) -> tuple[date, ...]:
        return tuple(sorted({day for series in self.provisions.values() for day in series.days}))

    @cached_property
    def change_days(self) -> tuple[date, ...]:
        """Every day on which a price or a provision changes."""
        return tuple(sorted({*self.provision_days, *(day for series in self.prices.values() for day in series.days)}))

    @cached_property
    def keys(self) -> tuple[Key, ...]:
        """Everything that has ever had a row, in the sheet's order."""
        return tuple(dict.fromkeys(key.item for key in self.prices))

    def terms(self, day: date) -> tuple[int, ...]:
        """The lengths of term that exist, whether or not they can still be ordered."""
        if rule := self.rule(Terms, day):
            return tuple(sorted(rule.months))
        return tuple(sorted({key.term for key in self.sheet(day) if key.term is not None} or {MONTH_TO_MONTH}))

    def unmet(self, holding: Holding, term_months: int, day: date) -> list[Requirement]:
        return [rule for rule in self.rules(Requirement, day) if not rule.met_by(holding, term_months)]

    def label(self, selector: str | Key) -> str:
        code, variant = Key.parse(selector) if isinstance(selector, str) else selector
        element = self.elements[code]
        parts = [element.variant_names.get(part, part) for part in variant.split("/") if part]
        return f"{element.name} ({', '.join(parts)})" if parts else element.name

    def selectors(self) -> list[str]:
        """Everything that a provision may name: each element, and each of its variants and their first parts."""
        found: dict[str, list[str]] = {code: [code] for code in self.elements}
        for element, variant in (key for key in self.keys if key.variant):
            found[element].append(f"{element}/{variant.split('/')[0]}")
            if self.elements[element].kind == "item":
                found[element].append(f"{element}/{variant}")
        return list(dict.fromkeys(selector for selectors in found.values() for selector in selectors))

    def knows(self, selector: str) -> bool:
        return selector in self.selectors()

    @cached_property
    def by_usoc(self) -> dict[str, list[Key]]:
        index: dict[str, list[Key]] = {}
        for key, series in self.prices.items():
            for usoc in {usoc for rate in series.values if rate for usoc in rate.usoc.lower().split()}:
                if key.item not in index.setdefault(usoc, []):
                    index[usoc].append(key.item)
        return index

    def find(self, element: str, variant: str, day: date) -> Key:
        """The key that a person means by an element's code or USOC, and a variant."""
        if element in self.elements:
            candidates = [key for key in self.keys if key.element == element]
        elif (usoc := element.strip("/")) in self.by_usoc:
            candidates = self.by_usoc[usoc]
            if len(candidates) == 1 and not variant:
                return candidates[0]
        elif not variant and (joined := Key.parse(element)).element in self.elements:
            return self.find(*joined, day)
        else:
            hint = suggestion(element, self.elements)
            raise UnknownCode("element", f"{self} has no element or USOC {element!r}.{hint}")
        ordinary = any(rule.variant == variant for rule in self.rules(OrdinaryPrice, day))
        for wanted in [variant, ""] if ordinary else [variant]:
            # A USOC with several meanings is never settled by the lack of a variant.
            if len(found := [key for key in candidates if key.variant == wanted]) == 1 and (
                variant or element in self.elements
            ):
                return found[0]
        raise self._unsettled(element, variant, candidates)

    def _unsettled(self, element: str, variant: str, candidates: Sequence[Key]) -> UnknownCode:
        if element not in self.elements:
            meanings = listed(candidates, "or")
            return UnknownCode("element", f"The USOC {element.upper()} stands for {meanings}. Say which in variant.")
        if not candidates:
            return UnknownCode("element", f"{element} has no published price in {self}.")
        variants = [key.variant or "blank" for key in candidates]
        problem = f"has no variant {variant!r}" if variant else "needs a variant"
        choices = listed(variants if len(variants) <= 12 else [*variants[:11], "others"], "or")
        return UnknownCode("variant", f"{element} {problem}. It may be {choices}.")


@dataclass(frozen=True, slots=True)
class Amendment:
    """A publication or withdrawal: when it became known, and from which day it changes which offerings."""

    known_at: datetime
    effective_on: date
    offerings: frozenset[int]
    revision: int


@dataclass(frozen=True, eq=False)
class Catalog:
    tariffs: Mapping[str, Tariff]
    amendments: Sequence[Amendment]
    """In the order in which they became known."""

    def __iter__(self) -> Iterator[Tariff]:
        return iter(self.tariffs.values())

    def __getitem__(self, code: str) -> Tariff:
        if code not in self.tariffs:
            if named := [tariff for tariff in self if slug(str(tariff)) == code]:  # As the pages show it.
                return named[0]
            hint = suggestion(code, self.tariffs) if self.tariffs else " None is set up yet: see load_guidebooks."
            raise UnknownCode("offering", f"There is no offering {code!r}.{hint}")
        return self.tariffs[code]

    def forgetful(self) -> "Catalog":
        """The same catalog, working out every answer afresh."""
        return Catalog({code: replace(each, remembers=False) for code, each in self.tariffs.items()}, self.amendments)

    @cached_property
    def by_id(self) -> dict[int, Tariff]:
        return {tariff.id: tariff for tariff in self}

    @cached_property
    def element_codes(self) -> dict[int, str]:
        return {element.id: code for tariff in self for code, element in tariff.elements.items()}

    @property
    def as_of(self) -> datetime | None:
        return self.amendments[-1].known_at if self.amendments else None

    def amendments_after(self, moment: datetime | None) -> Sequence[Amendment]:
        start = bisect_right(self.amendments, moment, key=lambda each: each.known_at) if moment else 0
        return self.amendments[start:]
