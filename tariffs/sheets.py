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
    """An offering's rate sheet on one day, with margin symbols for its latest change."""

    tariff: Tariff
    day: date

    @cached_property
    def revised_on(self) -> date:
        """The last day on which anything changed. The margin symbols mark what did."""
        return max((day for day in self.tariff.change_days if day <= self.day), default=BEGINNING)

    @property
    def is_original(self) -> bool:
        """Whether nothing has changed since the offering began, so that no row has a margin symbol."""
        return all(self.revised_on <= day for day in self.tariff.change_days)

    @property
    def has_usocs(self) -> bool:
        return any(row.rate.usoc for row in self.rows.prices)

    @property
    def has_paragraphs(self) -> bool:
        """Whether any price cites a paragraph."""
        return any(row.rate.paragraph for row in self.rows.prices)

    @cached_property
    def rows(self) -> Comparison:
        """The prices and provisions, each beside what it was before the latest change."""
        before = self.day if self.is_original else self.revised_on - DAY
        return compare(self.tariff, before, self.tariff, self.day)

    @property
    def elements(self) -> list[tuple[ElementInfo, list[PriceChange]]]:
        """The price rows, grouped by element."""
        grouped = groupby(self.rows.prices, key=lambda row: row.key.element)
        return [(self.tariff.elements[code], list(rows)) for code, rows in grouped]

    @property
    def topics(self) -> list[tuple[str, list[ProvisionChange]]]:
        """The provisions, grouped by topic. A topic that has none is left out."""
        by_topic: dict[str, list[ProvisionChange]] = {kind.topic: [] for kind in KINDS.values()}
        for row in self.rows.provisions:
            by_topic[row.rule.topic].append(row)
        return [(topic, rows) for topic, rows in by_topic.items() if rows]

    @property
    def exists(self) -> bool:
        """Whether any price is in force on the day."""
        return bool(self.tariff.sheet(self.day))

    @property
    def closure(self) -> Closure | None:
        """The closure that grandfathers the offering, if no class of customer may install it."""
        closures = [
            rule for rule in self.tariff.rules(Closure, self.day) if "install" in rule.actions and not rule.elements
        ]
        classes = {rule.customer_class for rule in closures}
        closed = "" in classes or {"business", "residence"} <= classes
        return max(closures, key=lambda rule: rule.since) if closed else None

    def matches(self, words: str) -> list[str] | None:
        """Search the sheet by name or USOC, and return the names of the elements that match.

        The list is empty if the offering itself matches. None means that nothing does.
        """
        words = words.strip(" /").lower()
        if words in f"{self.tariff.name} {self.tariff.code}".lower():
            return []
        found = []
        for key, rate in self.tariff.sheet(self.day).items():
            name = self.tariff.elements[key.element].name
            if not name:
                continue
            if words in rate.usoc.lower().split():
                found.append(f"{self.tariff.label(key.item)}, USOC {rate.usoc}")
            elif words in name.lower():
                found.append(name)
        return list(dict.fromkeys(found)) or None
