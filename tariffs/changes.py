"""What differs between two states of a tariff, marked with the tariff's own margin symbols."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from common.money import show
from tariffs.catalog import AMOUNT_TITLES, Rate, Tariff, UnknownCode
from tariffs.deck_changes import ChangeGroup, compare_decks
from tariffs.keys import PriceKey, term_name
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck

SYMBOLS = {"N": "new", "I": "increase", "R": "reduction", "C": "changed", "D": "discontinued"}


def _shown(amount: Decimal | None) -> str:
    return "none" if amount is None else show(amount)


@dataclass(frozen=True)
class AmountChange:
    """One amount of a row, such as its monthly price, before and after."""

    old: Decimal | None
    new: Decimal | None

    @property
    def symbol(self) -> str:
        """The margin symbol, or nothing if the amount is the same."""
        return _amount_symbol(self.old, self.new)

    @property
    def percent(self) -> Decimal | None:
        """The rise as a percentage of the old amount. None if either is missing or the old one is zero."""
        return _percent_change(self.old, self.new)


def _amount_symbol(old: Decimal | None, new: Decimal | None) -> str:
    if old == new:
        return ""
    if old is None:
        return "N"
    if new is None:
        return "D"
    return "I" if new > old else "R"


def _percent_change(old: Decimal | None, new: Decimal | None) -> Decimal | None:
    if not old or new is None:
        return None
    return (new - old) / abs(old) * 100


class _TextChange(NamedTuple):
    name: str
    old: str
    new: str


@dataclass(frozen=True)
class PriceChange:
    """One row of a rate sheet, before and after. `old` is None for a new row, and `new` for a discontinued one."""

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
        """The row to show: the new one, or the old one if it is discontinued."""
        rate = self.new or self.old
        assert rate
        return rate

    @property
    def amounts(self) -> list[AmountChange]:
        """Each amount before and after, in the order of `AMOUNT_TITLES`."""
        return _amount_changes(self.old, self.new)

    @property
    def wording(self) -> list[_TextChange]:
        """The name, old text and new text of each other field that differs."""
        return _text_changes(self.old, self.new)

    @property
    def symbols(self) -> str:
        """The margin symbols, such as "I C", or nothing if the row is the same."""
        return _price_symbols(self)


def _amount_changes(old: Rate | None, new: Rate | None) -> list[AmountChange]:
    no_amounts = (None,) * len(AMOUNT_TITLES)
    old_amounts = old.amounts if old else no_amounts
    new_amounts = new.amounts if new else no_amounts
    return [AmountChange(before, after) for before, after in zip(old_amounts, new_amounts, strict=True)]


def _text_changes(old: Rate | None, new: Rate | None) -> list[_TextChange]:
    if not (old and new):
        return []
    texts = [
        _TextChange("USOC", old.usoc, new.usoc),
        _TextChange("Paragraph", old.paragraph, new.paragraph),
        _TextChange("Note", old.note, new.note),
    ]
    return [text for text in texts if text.old != text.new]


def _price_symbols(change: PriceChange) -> str:
    if not change.new:
        return "D"
    if not change.old:
        return "N"
    found = {amount.symbol for amount in change.amounts}
    if change.wording:
        found.add("C")
    return " ".join(symbol for symbol in SYMBOLS if symbol in found)


@dataclass(frozen=True)
class ProvisionChange:
    """One provision, before and after. `old` is None for a new one, and `new` for a discontinued one."""

    old: Rule | None
    new: Rule | None
    old_sentence: str
    new_sentence: str
    tariff: Tariff | None = field(default=None, compare=False, repr=False)
    """Where the rate decks that the rules name are found."""

    @property
    def rule(self) -> Rule:
        """The rule to show: the new one, or the old one if it is discontinued."""
        rule = self.new or self.old
        assert rule
        return rule

    @property
    def symbols(self) -> str:
        """The margin symbol, or nothing if the provision is the same."""
        return _provision_symbol(self.old, self.new)

    @cached_property
    def deck_changes(self) -> list[ChangeGroup] | None:
        """How the rules' rate decks differ, or None if one is not stored. The decks are read only if this is."""
        old, new = (rule.deck if isinstance(rule, RateDeck) else "" for rule in (self.old, self.new))
        if old == new or not self.tariff:
            return []
        try:
            return compare_decks(self.tariff.deck(old), self.tariff.deck(new))
        except UnknownCode:
            return None


def _provision_symbol(old: Rule | None, new: Rule | None) -> str:
    if not new:
        return "D"
    if not old:
        return "N"
    return "" if old.same_as(new) else "C"


@dataclass(frozen=True)
class Comparison:
    """Two states of a tariff side by side, with every row of either. A row that is the same in both has no symbol."""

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
    """Return the prices and provisions of `old` on `old_day` beside those of `new` on `new_day`."""
    before, after = old.sheet(old_day), new.sheet(new_day)
    prices = [
        PriceChange(key=key, label=new.label(key.item), old=before.get(key), new=after.get(key))
        for key in dict.fromkeys([*new.prices, *old.prices])
        if key in before or key in after
    ]
    old_rules = {rule.code: rule for rule in old.rules(Rule, old_day)}
    new_rules = {rule.code: rule for rule in new.rules(Rule, new_day)}
    provisions = []
    for code in old_rules | new_rules:
        old_rule, new_rule = old_rules.get(code), new_rules.get(code)
        provisions.append(
            ProvisionChange(
                old=old_rule,
                new=new_rule,
                old_sentence=old_rule.sentence(new) if old_rule else "",
                new_sentence=new_rule.sentence(new) if new_rule else "",
                tariff=new,
            )
        )
    return Comparison(new, prices, provisions)
