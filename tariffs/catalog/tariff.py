"""One offering's prices and provisions on every day."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from common.errors import Refused
from common.words import listed, suggestion
from tariffs.catalog.rows import ElementInfo, Rate, Series
from tariffs.keys import MONTH_TO_MONTH, Holding, Key, PriceKey, count, selects
from tariffs.prefixes import Deck
from tariffs.provisions.availability import OrdinaryPrice
from tariffs.provisions.base import Rule
from tariffs.provisions.changing import PackageCredits
from tariffs.provisions.configuration import Requirement
from tariffs.provisions.paying import PricedLater
from tariffs.provisions.terms import Terms

T = TypeVar("T")
R = TypeVar("R", bound=Rule)

MOST_REMEMBERED = 5000


class UnknownCode(Refused):
    """A code that the catalog does not have. `part` says which: offering, element, variant, term or deck."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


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
    decks: Mapping[str, Deck] = field(default_factory=dict, repr=False)
    """Rate decks by their digests. The snapshot's mapping reads each when it is first asked for."""
    _rules: dict[tuple[type, int], tuple[Any, ...]] = field(default_factory=dict, init=False, repr=False)
    _answers: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __str__(self) -> str:
        return f"{self.name} ({self.state})" if self.state else self.name

    def remember(self, question: Hashable, work_out: Callable[[], T]) -> T:
        """Return the cached answer to `question`, calling `work_out` if there is none yet.

        Many services are alike, so they share answers. `question` must name all that the answer depends on, apart
        from this tariff.
        """
        if not self.remembers:
            return work_out()
        answer: T | None = self._answers.get(question)
        if answer is None:
            if len(self._answers) >= MOST_REMEMBERED:
                self._answers.clear()
            answer = self._answers[question] = work_out()
        return answer

    def era(self, day: date) -> int:
        """Return a number that days share for as long as no price or provision changes."""
        return bisect_right(self.change_days, day)

    def date_at(self, moment: datetime) -> date:
        """Return the date of a moment in the offering's own time zone."""
        return moment.astimezone(ZoneInfo(self.time_zone)).date()

    def row(self, key: PriceKey, day: date) -> Rate | None:
        """Return the row in force on a day under exactly this key."""
        series = self.prices.get(key)
        return series.on(day) if series else None

    def rate(self, key: Key, term: int, day: date) -> Rate | None:
        """Return an item's row for this length of term or, failing that, its row for any term."""
        element, variant = key
        return self.row(PriceKey(element, variant, term), day) or self.row(PriceKey(element, variant, None), day)

    def deck(self, digest: str) -> Deck:
        """Return the rate deck that a provision names. A blank digest names one with no rows."""
        try:
            return self.decks[digest] if digest else Deck({})
        except KeyError:
            raise UnknownCode("deck", f"{self} names the rate deck {digest[:12]}, which is not here.") from None

    def sheet(self, day: date) -> dict[PriceKey, Rate]:
        """Return every row that is in force on a day, in the sheet's order."""
        return {key: rate for key, series in self.prices.items() if (rate := series.on(day))}

    def rules(self, kind: type[R], day: date) -> tuple[R, ...]:
        """Return the provisions of a kind that are in force on a day."""
        slot = kind, bisect_right(self.provision_days, day)
        if slot not in self._rules:
            in_force = (series.on(day) for series in self.provisions.values())
            self._rules[slot] = tuple(rule for rule in in_force if isinstance(rule, kind))
        return self._rules[slot]

    def rule(self, kind: type[R], day: date) -> R | None:
        """Return the one provision of a kind that is in force on a day, or None. Of several, the most recent holds."""
        rules = self.rules(kind, day)
        if len(rules) > 1:
            return max(reversed(rules), key=lambda rule: rule.since)  # Reversed, so that the last wins a tie.
        return rules[0] if rules else None

    @cached_property
    def provision_days(self) -> tuple[date, ...]:
        """Every day on which a provision changes."""
        return _days_of(self.provisions.values())

    @cached_property
    def change_days(self) -> tuple[date, ...]:
        """Every day on which a price or a provision changes."""
        return _days_of([*self.provisions.values(), *self.prices.values()])

    def has(self, kind: type[Rule]) -> bool:
        """Return whether the tariff has a provision of a kind on any day. It lets most tariffs skip work."""
        return kind in self._kinds

    @cached_property
    def _kinds(self) -> frozenset[type]:
        return _kinds_of(self.provisions.values())

    @cached_property
    def first_day(self) -> date:
        """The first day with a price or a provision. A contract that is older takes the rules of this day."""
        return min(self.change_days, default=date.min)

    @cached_property
    def keys(self) -> tuple[Key, ...]:
        """Every item that has ever had a row, in the sheet's order."""
        return _distinct_items(self.prices)

    def keys_on(self, day: date) -> list[Key]:
        """Return `keys`, and after them the items that may be held on a day though they have never had a row."""
        keys = list(self.keys)
        for rule in self.rules(PricedLater, day):
            for selector in rule.elements:
                if Key.parse(selector) in keys:
                    continue
                # An element whose variants were listed all along cannot be held without one.
                if not any(selects((selector,), row.item) for row in self.sheet(rule.since)):
                    keys.append(Key.parse(selector))
        return keys

    def awaits_price(self, key: Key, term: int, day: date) -> bool:
        """Return whether an item has no monthly price on a day, and may be held without one."""
        if not any(selects(rule.elements, key) for rule in self.rules(PricedLater, day)):
            return False
        rate = self.rate(key, term, day)
        return rate is None or rate.monthly is None

    def terms(self, day: date) -> tuple[int, ...]:
        """Return the lengths of term that exist, whether or not they can still be ordered."""
        if rule := self.rule(Terms, day):
            return tuple(sorted(rule.months))
        priced = {key.term for key in self.sheet(day) if key.term is not None}
        return tuple(sorted(priced)) or (MONTH_TO_MONTH,)

    @cached_property
    def completion_days(self) -> tuple[date, ...]:
        """The days on which what `completed` does may change. Most tariffs have none, and need not call it."""
        return self._completion_days()

    def _completion_days(self) -> tuple[date, ...]:
        days: set[date] = set()
        for series in self.provisions.values():
            for rule in series.values:
                if isinstance(rule, PackageCredits) or (isinstance(rule, OrdinaryPrice) and rule.automatic_with):
                    days.update(series.days)
        return tuple(sorted(days))

    def completed(self, holding: Holding, day: date) -> dict[Key, int]:
        """Return a holding with what the tariff supplies unasked: special variants, and a package's credits."""
        return self.remember(("completed", self.era(day), *holding.items()), lambda: self._completed(holding, day))

    def _completed(self, holding: Holding, day: date) -> dict[Key, int]:
        completed: dict[Key, int] = {}
        for key, quantity in holding.items():
            meant = self.meant(key, holding, day)
            completed[meant] = completed.get(meant, 0) + quantity
        for rule in self.rules(PackageCredits, day):
            completed = rule.completed(completed)
        return completed

    def meant(self, key: Key, holding: Holding, day: date) -> Key:
        """Return the item that `key` stands for on a service: its special variant, if that is taken unasked."""
        for rule in self.rules(OrdinaryPrice, day):
            special = Key(key.element, rule.variant)
            if not key.variant and count(rule.automatic_with, holding) and special in self.keys:
                return special
        return key

    def unmet(self, holding: Holding, term_months: int, day: date) -> list[Requirement]:
        """Return the requirements that a service with these items and this length of term would break."""
        return [rule for rule in self.rules(Requirement, day) if not rule.met_by(holding, term_months)]

    def label(self, selector: str | Key) -> str:
        """Return the name that people read for an element or one of its variants."""
        code, variant = Key.parse(selector) if isinstance(selector, str) else selector
        element = self.elements[code]
        parts = [element.variant_names.get(part, part) for part in variant.split("/") if part]
        return f"{element.name} ({', '.join(parts)})" if parts else element.name

    def selectors(self) -> list[str]:
        """Return everything that a provision may name: each element, and each of its variants and their first parts."""
        by_element = {code: [code] for code in self.elements}
        for element, variant in self.keys:
            if not variant:
                continue
            first_part = variant.split("/")[0]
            by_element[element].append(f"{element}/{first_part}")
            if self.elements[element].kind == "item":
                by_element[element].append(f"{element}/{variant}")
        return list(dict.fromkeys(chain.from_iterable(by_element.values())))

    def knows(self, selector: str) -> bool:
        """Return whether a provision may name this selector."""
        return selector in self.selectors()

    @cached_property
    def by_usoc(self) -> dict[str, list[Key]]:
        """The items that have ever had each USOC, which is in lower case here."""
        return _index_by_usoc(self.prices)

    def find(self, element: str, variant: str, day: date) -> Key:
        """Return the key that a person means by an element's code or USOC, and a variant, or raise `UnknownCode`."""
        usoc = element.strip("/")
        if element in self.elements:
            candidates = [key for key in self.keys_on(day) if key.element == element]
        elif usoc in self.by_usoc:
            candidates = self.by_usoc[usoc]
            if not variant:
                if len(candidates) == 1:
                    return candidates[0]
                # A USOC with several meanings is never settled by the lack of a variant.
                raise self._unsettled(element, variant, candidates)
        else:
            joined = Key.parse(element)  # It may be written as element/variant.
            if not variant and joined.element in self.elements:
                return self.find(joined.element, joined.variant, day)
            hint = suggestion(element, self.elements)
            raise UnknownCode("element", f"{self} has no element or USOC {element!r}.{hint}")

        variants_to_try = [variant]
        if any(rule.variant == variant for rule in self.rules(OrdinaryPrice, day)):
            variants_to_try.append("")
        for wanted in variants_to_try:
            found = [key for key in candidates if key.variant == wanted]
            if len(found) == 1:
                return found[0]
        raise self._unsettled(element, variant, candidates)

    def _unsettled(self, element: str, variant: str, candidates: Sequence[Key]) -> UnknownCode:
        """Return the error for an element and variant that match no single key among `candidates`."""
        if element not in self.elements:
            meanings = listed(candidates, "or")
            return UnknownCode("element", f"The USOC {element.upper()} stands for {meanings}. Say which in variant.")
        if not candidates:
            return UnknownCode("element", f"{element} has no published price in {self}.")
        variants = [key.variant or "blank" for key in candidates]
        problem = f"has no variant {variant!r}" if variant else "needs a variant"
        if len(variants) > 12:
            variants = [*variants[:11], "others"]
        choices = listed(variants, "or")
        return UnknownCode("variant", f"{element} {problem}. It may be {choices}.")


def _days_of(all_series: Iterable[Series[Any]]) -> tuple[date, ...]:
    """Return, in order, every day on which any of the series changes."""
    days: set[date] = set()
    for series in all_series:
        days.update(series.days)
    return tuple(sorted(days))


def _kinds_of(provisions: Iterable[Series[Rule]]) -> frozenset[type]:
    """Return the class of every version of the provisions, and all their base classes."""
    kinds: set[type] = set()
    for series in provisions:
        for rule in series.values:
            kinds.update(type(rule).__mro__)
    return frozenset(kinds)


def _distinct_items(keys: Iterable[PriceKey]) -> tuple[Key, ...]:
    return tuple(dict.fromkeys(key.item for key in keys))


def _index_by_usoc(prices: Mapping[PriceKey, Series[Rate]]) -> dict[str, list[Key]]:
    index: dict[str, list[Key]] = {}
    for key, series in prices.items():
        usocs: set[str] = set()
        for rate in series.values:
            if rate:
                usocs.update(rate.usoc.lower().split())
        for usoc in usocs:
            items = index.setdefault(usoc, [])
            if key.item not in items:
                items.append(key.item)
    return index
