"""Finds a term that has no price, and an item that has none once its term is over."""

from collections.abc import Iterator
from datetime import date

from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH, Key, selects, term_name
from tariffs.provisions.availability import TermClosure
from tariffs.provisions.configuration import NeedsTerm, Requires
from tariffs.provisions.contract_prices import AfterTermPrice
from tariffs.provisions.renewal import AutomaticRenewal
from tariffs.provisions.terms import EndsWithTerm, Fallback
from tariffs.slips.lengths import named, signed_lengths


def slips(tariff: Tariff, day: date) -> Iterator[str]:
    """Yield a sentence for each monthly price that a customer could come to need, and that the tariff lacks."""
    sheet = _Sheet(tariff, day)
    for months in tariff.terms(day):
        if sheet.is_sold(months):
            yield from sheet.unpriced_term(months)
    for key in sheet.items:
        yield from sheet.unpriced_after_term(key)
        yield from sheet.unpriced_renewals(key)


class _Sheet:
    """One day's monthly prices, and the provisions that excuse the lack of one."""

    def __init__(self, tariff: Tariff, day: date) -> None:
        self.tariff, self.day = tariff, day
        rows = [key for key, rate in tariff.sheet(day).items() if rate.monthly is not None]
        self.items = list(dict.fromkeys(key.item for key in rows if tariff.elements[key.element].kind == "item"))

    def is_sold(self, months: int) -> bool:
        """Return whether some order may still start a term of this length."""
        actions = {"install", "renew", "convert"} if months else {"install"}
        for rule in self.tariff.rules(TermClosure, self.day):
            if months in rule.months:
                actions -= set(rule.actions)
        return bool(actions)

    def lacks_price(self, key: Key, months: int) -> bool:
        """Return whether an item has no monthly price for a term. A row with no amount says it is priced elsewhere."""
        rate = self.tariff.rate(key, months, self.day)
        is_missing = rate is None or (rate.priced and rate.monthly is None)
        return is_missing and not self.tariff.awaits_price(key, months, self.day)

    def may_be_held(self, key: Key, months: int) -> bool:
        """Return whether the rules of configuration let a service have an item on a term of this length."""
        if not self._term_suits(key, months):
            return False
        for rule in self.tariff.rules(Requires, self.day):
            needed = [item for item in self.items if selects(rule.any_of, item)]
            if selects(rule.elements, key) and needed and not any(self._term_suits(item, months) for item in needed):
                return False
        return True

    def _term_suits(self, key: Key, months: int) -> bool:
        return all(rule.met_by({key: 1}, months) for rule in self.tariff.rules(NeedsTerm, self.day))

    def lengths_of(self, key: Key) -> list[int]:
        """Return the lengths of term, apart from month-to-month, on which an item is priced and may be held."""
        lengths = sorted(signed_lengths(self.tariff, self.day))
        return [months for months in lengths if self.may_be_held(key, months) and not self.lacks_price(key, months)]

    def unpriced_term(self, months: int) -> Iterator[str]:
        unpriced = [key for key in self.items if self.lacks_price(key, months)]
        if unpriced and unpriced == self.items:
            yield f"{_a_term(months).capitalize()} is offered, but nothing has a monthly price for it."
            return
        for key in unpriced:
            if not self.may_be_held(key, months):
                continue
            # Without a term, only an uplift leaves a slip that `unpriced_after_term` does not name or excuse.
            if months or any(selects(rule.elements, key) for rule in self.tariff.rules(AfterTermPrice, self.day)):
                yield (
                    f"{self.tariff.label(key)} has no monthly price for {_a_term(months)}, though it has one for "
                    f"others. If that is meant, add “{NeedsTerm.title}”."
                )

    def unpriced_after_term(self, key: Key) -> Iterator[str]:
        """Yield the slip if a term could end with no price to follow. An automatic renewal can always be declined."""
        tariff, day = self.tariff, self.day
        if any(selects(rule.elements, key) for rule in tariff.rules(EndsWithTerm, day)):
            return
        uplifts = [rule for rule in tariff.rules(AfterTermPrice, day) if selects(rule.elements, key)]
        endings = {(months, False) for months in self.lengths_of(key)}
        endings |= {(months, True) for _, months in self._renewals(key)}
        if all(any(rule.is_for(months, is_renewal=renewal) for rule in uplifts) for months, renewal in endings):
            return
        variants = (rule.variant for rule in tariff.rules(Fallback, day) if selects(rule.elements, key))
        becomes = Key(key.element, next(variants, key.variant))
        if self.lacks_price(becomes, MONTH_TO_MONTH):
            lacking = "it" if becomes == key else f"{tariff.label(becomes)}, which takes its place,"
            yield (
                f"{tariff.label(key)} has no price after the term: {lacking} has no month-to-month price, "
                "so an account could not be billed once its term had ended."
            )

    def unpriced_renewals(self, key: Key) -> Iterator[str]:
        """Yield a slip for a renewal at listed prices that has none. One that keeps the prices paid needs none."""
        ends = [rule for rule in self.tariff.rules(EndsWithTerm, self.day) if not rule.kept_on_renewal]
        if any(selects(rule.elements, key) for rule in ends):
            return
        for rule, months in self._renewals(key):
            if rule.prices == "current" and self.lacks_price(key, months):
                yield (
                    f"{self.tariff.label(key)} has no monthly price for {_a_term(months)}, "
                    f"which {named(rule)} starts at the listed prices."
                )

    def _renewals(self, key: Key) -> Iterator[tuple[AutomaticRenewal, int]]:
        """Yield each rule by which a term with this item renews itself, with the renewal's length."""
        for rule in self.tariff.rules(AutomaticRenewal, self.day):
            for months in self.lengths_of(key):
                if not rule.months or months in rule.months:
                    yield rule, rule.renews_for or months


def _a_term(months: int) -> str:
    return f"the {term_name(months)}" if months else "month-to-month service"
