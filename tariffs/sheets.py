"""A tariff on one day, laid out for reading."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from common.periods import BEGINNING, DAY
from tariffs.catalog import ElementInfo, Tariff
from tariffs.changes import Comparison, PriceChange, ProvisionChange, compare
from tariffs.provisions import KINDS
from tariffs.provisions.availability import Closure


@dataclass(frozen=True)
class Sheet:
    tariff: Tariff
    day: date

    @cached_property
    def revised_on(self) -> date:
        """The last day on which anything changed. The margin symbols mark what did."""
        return max((day for day in self.tariff.change_days if day <= self.day), default=BEGINNING)

    @property
    def is_original(self) -> bool:
        return self.revised_on == BEGINNING

    @cached_property
    def rows(self) -> Comparison:
        before = self.day if self.is_original else self.revised_on - DAY
        return compare(self.tariff, before, self.tariff, self.day)

    @property
    def elements(self) -> list[tuple[ElementInfo, list[PriceChange]]]:
        grouped = groupby(self.rows.prices, key=lambda row: row.key.element)
        return [(self.tariff.elements[code], list(rows)) for code, rows in grouped]

    @property
    def topics(self) -> list[tuple[str, list[ProvisionChange]]]:
        topics = dict.fromkeys(kind.topic for kind in KINDS.values())
        found = [(topic, [row for row in self.rows.provisions if row.rule.topic == topic]) for topic in topics]
        return [(topic, rows) for topic, rows in found if rows]

    @property
    def exists(self) -> bool:
        return bool(self.tariff.sheet(self.day))

    @property
    def closure(self) -> Closure | None:
        """What makes the offering grandfathered: no class of customer may install it."""
        closures = [
            rule for rule in self.tariff.rules(Closure, self.day) if "install" in rule.actions and not rule.elements
        ]
        classes = {rule.customer_class for rule in closures}
        closed = "" in classes or {"business", "residence"} <= classes
        return max(closures, key=lambda rule: rule.since) if closed else None

    def matches(self, words: str) -> list[str] | None:
        """The elements that a search finds, an empty list if it finds the offering itself, and otherwise None."""
        words = words.strip(" /").lower()
        if words in f"{self.tariff.name} {self.tariff.code}".lower():
            return []
        found = {
            f"{self.tariff.label(key.item)}, USOC {rate.usoc}" if by_usoc else name: None
            for key, rate in self.tariff.sheet(self.day).items()
            if (name := self.tariff.elements[key.element].name)
            and ((by_usoc := words in rate.usoc.lower().split()) or words in name.lower())
        }
        return list(found) or None
