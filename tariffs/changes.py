"""What differs between two states of a tariff, marked with the tariff's own margin symbols."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.money import show
from tariffs.catalog import AMOUNT_TITLES, Rate, Tariff
from tariffs.keys import PriceKey, term_name
from tariffs.provisions.base import Rule

SYMBOLS = {"N": "new", "I": "increase", "R": "reduction", "C": "changed", "D": "discontinued"}


def _shown(amount: Decimal | None) -> str:
    return "none" if amount is None else show(amount)


@dataclass(frozen=True)
class AmountChange:
    old: Decimal | None
    new: Decimal | None

    @property
    def symbol(self) -> str:
        if self.old == self.new:
            return ""
        if self.old is None or self.new is None:
            return "N" if self.old is None else "D"
        return "I" if self.new > self.old else "R"

    @property
    def percent(self) -> Decimal | None:
        return (self.new - self.old) / abs(self.old) * 100 if self.old and self.new is not None else None


@dataclass(frozen=True)
class PriceChange:
    key: PriceKey
    label: str
    old: Rate | None
    new: Rate | None

    def __str__(self) -> str:
        amounts = [
            f"{title.lower()} from {_shown(amount.old)} to {_shown(amount.new)}"
            for title, amount in zip(AMOUNT_TITLES.values(), self.amounts, strict=True)
            if amount.symbol
        ]
        return f"{self.label}, {self.term} ({self.symbols}): {'; '.join(amounts) or 'the same amounts'}"

    @property
    def term(self) -> str:
        return term_name(self.key.term)

    @property
    def rate(self) -> Rate:
        rate = self.new or self.old
        assert rate
        return rate

    @property
    def amounts(self) -> list[AmountChange]:
        old, new = (rate.amounts if rate else (None,) * 4 for rate in (self.old, self.new))
        return [AmountChange(*pair) for pair in zip(old, new, strict=True)]

    @property
    def wording(self) -> list[tuple[str, str, str]]:
        """The name, old text and new text of each other field that differs."""
        if not (self.old and self.new):
            return []
        fields = {"USOC": "usoc", "Paragraph": "paragraph", "Note": "note"}
        texts = [(name, getattr(self.old, field), getattr(self.new, field)) for name, field in fields.items()]
        return [text for text in texts if text[1] != text[2]]

    @property
    def symbols(self) -> str:
        if not (self.old and self.new):
            return "N" if self.new else "D"
        found = {amount.symbol for amount in self.amounts} | ({"C"} if self.wording else set())
        return " ".join(symbol for symbol in SYMBOLS if symbol in found)


@dataclass(frozen=True)
class ProvisionChange:
    old: Rule | None
    new: Rule | None
    old_sentence: str
    new_sentence: str

    @property
    def rule(self) -> Rule:
        rule = self.new or self.old
        assert rule
        return rule

    @property
    def symbols(self) -> str:
        if not (self.old and self.new):
            return "N" if self.new else "D"
        return "" if self.old.same_as(self.new) else "C"


@dataclass(frozen=True)
class Comparison:
    """Every row of either state. One that is the same in both has no symbol."""

    tariff: Tariff
    prices: list[PriceChange]
    provisions: list[ProvisionChange]

    def only_changes(self) -> "Comparison":
        return Comparison(
            self.tariff,
            [row for row in self.prices if row.symbols],
            [row for row in self.provisions if row.symbols],
        )


def compare(old: Tariff, old_day: date, new: Tariff, new_day: date) -> Comparison:
    before, after = old.sheet(old_day), new.sheet(new_day)
    prices = [
        PriceChange(key, new.label(key.item), before.get(key), after.get(key))
        for key in dict.fromkeys([*new.prices, *old.prices])
        if key in before or key in after
    ]
    was = {rule.code: rule for rule in old.rules(Rule, old_day)}
    now = {rule.code: rule for rule in new.rules(Rule, new_day)}
    provisions = [
        ProvisionChange(
            was.get(code),
            now.get(code),
            was[code].sentence(new) if code in was else "",
            now[code].sentence(new) if code in now else "",
        )
        for code in was | now
    ]
    return Comparison(new, prices, provisions)
