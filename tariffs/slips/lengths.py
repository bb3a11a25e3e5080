"""The lengths of term that an offering's services can have, and the name by which a slip points at a rule."""

from datetime import date

from tariffs.catalog import Tariff
from tariffs.provisions.bands import ContractRule
from tariffs.provisions.base import Rule
from tariffs.provisions.renewal import AutomaticRenewal


def signed_lengths(tariff: Tariff, day: date) -> set[int]:
    """Return the lengths of the terms that customers sign. Closed ones count, since they may still be running."""
    return {months for months in tariff.terms(day) if months}


def renewal_lengths(tariff: Tariff, day: date) -> set[int]:
    """Return the lengths of the terms that begin by themselves."""
    lengths = set()
    for rule in tariff.rules(AutomaticRenewal, day):
        for months in signed_lengths(tariff, day):
            if not rule.months or months in rule.months:
                lengths.add(rule.renews_for or months)
    return lengths


def terms_under(rule: ContractRule, tariff: Tariff, day: date) -> set[tuple[int, bool]]:
    """Return the terms to which a rule applies, each as its length and whether it is an automatic renewal."""
    terms = {(months, False) for months in signed_lengths(tariff, day)}
    terms |= {(months, True) for months in renewal_lengths(tariff, day)}
    return {(months, is_renewal) for months, is_renewal in terms if rule.is_for(months, is_renewal=is_renewal)}


def longest_under(rule: ContractRule, tariff: Tariff, day: date) -> int:
    """Return the months of the longest term to which a rule applies, or 0 if it applies to none."""
    return max((months for months, _ in terms_under(rule, tariff, day)), default=0)


def named(rule: Rule) -> str:
    """Return a rule's title with its code, which tells it from others of its kind."""
    return f"“{rule.title}” ({rule.code})"
