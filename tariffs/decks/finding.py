"""Finds the rate deck that a person means, and what it says of one number."""

from datetime import date
from typing import NamedTuple

from common.errors import Refused
from common.words import listed, long_date
from tariffs.catalog import Tariff
from tariffs.keys import term_name
from tariffs.plans import CallRate, plan_of
from tariffs.provisions.base import names
from tariffs.provisions.metering import RateDeck


class NumberRate(NamedTuple):
    """What a call to a number costs under one provision."""

    rule: RateDeck
    applies_to: str
    """In words, which calls and services this is for."""
    rate: CallRate | None
    """None if there is no rate for the number."""


def deck_rule(tariff: Tariff, day: date, code: str = "") -> RateDeck:
    """Return the offering's one rate deck on a day, or the one with this provision's code, or raise `Refused`."""
    rules = {rule.code: rule for rule in tariff.rules(RateDeck, day)}
    if not rules:
        raise Refused(f"{tariff} has no rate deck on {long_date(day)}.")
    if code in rules:
        return rules[code]
    if not code and len(rules) == 1:
        return next(iter(rules.values()))
    raise Refused(f"Say which provision of {tariff} you mean: {listed(rules, 'or')}.")


def number_rates(tariff: Tariff, number: str, day: date) -> list[NumberRate]:
    """Return a number's rate under each of an offering's decks, and for each term if that makes a difference."""
    found = []
    for rule in tariff.rules(RateDeck, day):
        calls = f"{rule.type} calls"
        if rule.only_with:
            calls += f" with {names(tariff, rule.only_with, 'or')}"
        by_term = {term: plan_of(tariff, rule, term, day).call_rate(number) for term in tariff.terms(day)}
        rates = set(by_term.values())
        if len(rates) == 1:
            found.append(NumberRate(rule, calls, rates.pop()))
        else:
            found += [NumberRate(rule, f"{calls}, {term_name(term)}", rate) for term, rate in by_term.items()]
    return found
