"""How one unit's monthly price moves over a contract: steps, rises, promotions, renewals and the term's end."""

from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar

from common.money import show, tidy
from common.periods import DAY
from common.words import counted
from orders.pricing.base import NotPriced, UnitPrice, base_price, negotiating_rule
from orders.timeline import State
from orders.timeline.contract_months import month_of, rules_of_term
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import Key, selects
from tariffs.provisions.bands import band_for, in_percent
from tariffs.provisions.contract_prices import AfterTermPrice, ContractPriceRule, Escalator, PriceSteps, Promotion

P = TypeVar("P", bound=ContractPriceRule)


def price_on(tariff: Tariff, state: State, key: Key, day: date) -> UnitPrice | None:
    """Return an item's price on a day, or None if the tariff has none."""
    if not state.term:
        return _after_term(tariff, state, key) or base_price(tariff, state, key, day)
    month = min(month_of(state.term, day), state.term.months)
    price = _in_month(tariff, state, key, day, month)
    return price and promoted(tariff, state.term, key, month, price)


def regular_price(tariff: Tariff, state: State, key: Key, day: date, month: int | None = None) -> UnitPrice:
    """Return an item's price with no promotion or suspension, or raise NotPriced.

    It is that of the contract `month`, by default the day's own, as the tariff stands on `day`.
    """
    if state.term:
        price = _in_month(tariff, state, key, day, month or min(month_of(state.term, day), state.term.months))
    else:
        price = price_on(tariff, state, key, day)
    if not price:
        raise NotPriced(tariff, key, state.price_months, day)
    return price


def promoted(tariff: Tariff, term: TermFact, key: Key, month: int, price: UnitPrice) -> UnitPrice:
    """Return a regular price as the promotions of a contract month leave it."""
    for rule in _rules_for(tariff, term, key, Promotion):
        if band := band_for(rule.bands, month):
            why = f"{show(price.amount)}, {rule.benefit} {band.in_words}"
            price = UnitPrice(tidy(rule.reduced(price.amount)), rule.paragraph, price.revision, why=why)
    return price


def _rules_for(tariff: Tariff, term: TermFact, key: Key, kind: type[P]) -> list[P]:
    return [rule for rule in rules_of_term(tariff, term, kind) if selects(rule.elements, key)]


def _in_month(tariff: Tariff, state: State, key: Key, day: date, month: int) -> UnitPrice | None:
    """Start from the base price, and take it through each term whose prices are kept, up to this month."""
    assert state.term
    price = base_price(tariff, state, key, day)
    if not price:
        return None
    terms = [state.term]
    while (renewal := terms[-1].renewal) and renewal.priced_by:
        terms.append(renewal.previous)
    for term in reversed(terms):
        if term.renewal and term.renewal.priced_by and (percent := term.renewal.rule.raise_percent):
            why = f"{show(price.amount)} plus {in_percent(percent)} on renewal"
            price = replace(price, amount=_rounded(price.amount * (100 + percent) / 100, 2), why=why)
        reached = month if term is state.term else term.months
        price = _escalated(tariff, term, key, reached, _stepped(tariff, term, key, reached, price))
    return price


def _stepped(tariff: Tariff, term: TermFact, key: Key, month: int, price: UnitPrice) -> UnitPrice:
    signed = term.priced_by
    if key in signed.signed_rates and negotiating_rule(tariff, signed, key):
        return price  # An agreed price takes the place of the listed steps too.
    for rule in _rules_for(tariff, term, key, PriceSteps):
        if step := band_for(rule.steps, month):
            return UnitPrice(tidy(step.price), rule.paragraph, rule.revision, why=f"the price {step.in_words}")
        if any(step.first_month > month for step in rule.steps):
            price = replace(price, locked_until=None)
    return price


def _escalated(tariff: Tariff, term: TermFact, key: Key, month: int, price: UnitPrice) -> UnitPrice:
    for rule in _rules_for(tariff, term, key, Escalator):
        amount, times = price.amount, rule.rises_by(month)
        for _ in range(times):
            amount = _rounded(amount * (100 + rule.percent) / 100 + rule.amount, rule.places)
        if times:
            why = f"{show(price.amount)} after {counted(times, 'rise')} of {rule.rise}"
            price = UnitPrice(amount, rule.paragraph, price.revision, why=why)
        price = replace(price, locked_until=None)
    return price


def _after_term(tariff: Tariff, state: State, key: Key) -> UnitPrice | None:
    """Return the price that follows from the last one in the term, where that replaces the listed one."""
    term = state.last_term
    rules = _rules_for(tariff, term, key, AfterTermPrice) if term else []
    if not (term and rules):
        return None
    rule, last_day = rules[0], term.ends_on - DAY
    last = _in_month(tariff, replace(state, term=term), key, last_day, month_of(term, last_day))
    if not last:
        return None
    why = f"{in_percent(rule.percent)} of {show(last.amount)}, its last price in the term"
    return UnitPrice(_rounded(last.amount * rule.percent / 100, rule.places), rule.paragraph, last.revision, why=why)


def _rounded(amount: Decimal, places: int) -> Decimal:
    return tidy(amount.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))
