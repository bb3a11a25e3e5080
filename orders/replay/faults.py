"""What is wrong with a timeline under its tariff: a conversion that is not allowed, a broken requirement, no price."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from common.words import long_date
from orders.charges.transition import Transition, transitions
from orders.pricing import NotPriced, find_price
from orders.timeline import State, Timeline
from tariffs.catalog import Tariff
from tariffs.keys import Key, count, selects, term_name
from tariffs.provisions.base import Rule, term_names
from tariffs.provisions.changing import AddedWith, MidTermConversion
from tariffs.provisions.configuration import NeedsTerm


class Fault(NamedTuple):
    """A ground for refusing the order that brings it about."""

    day: date
    code: Literal["term_not_offered", "configuration", "closed", "not_priced"]
    why: Rule | str
    instead: str = ""
    paragraph: str = ""


def faults(timeline: Timeline) -> Iterator[Fault]:
    """Yield what the tariff has against the service on each day that an order changes it."""
    for change in transitions(timeline):
        if change.after:
            yield from _faults_of_conversion(change, change.after)
            yield from _faults_of_configuration(change, change.after)
            yield from _faults_of_prices(change, change.after)


def _faults_of_conversion(change: Transition, after: State) -> Iterator[Fault]:
    old = change.broken_term()
    if not old or change.move():
        return
    instead = f"The term can run out on {long_date(old.expires_on)}."
    rules = change.rules(MidTermConversion)
    if not rules:
        message = f"A term of {change.tariff.name} cannot be changed while it runs."
        yield Fault(change.day, "term_not_offered", message, instead)
    for rule in rules:
        must_exceed = {"free": 0, "free-to-a-longer-term": old.months}.get(rule.cost)
        if must_exceed is not None and after.term_months <= must_exceed:
            yield Fault(change.day, "term_not_offered", rule, instead)


def _faults_of_configuration(change: Transition, after: State) -> Iterator[Fault]:
    """Yield the requirements that are broken. One that was broken already binds only an order that adds or moves."""
    tariff, ordered_on = change.tariff, change.bookings[-1].ordered_on
    added, moves = change.added(), change.paid_move_rule() is not None
    excused = []
    if change.before and not (added or moves):
        excused = tariff.unmet(change.before.holding, change.before.term_months, ordered_on)
    for requirement in tariff.unmet(after.holding, after.term_months, ordered_on):
        if requirement not in excused:
            yield Fault(change.day, "configuration", requirement)
    new = Counter(after.holding if change.move() else added)
    if not change.move():
        for exchange in change.exchanges:
            new[exchange.new] -= exchange.quantity
    for rule in change.rules(AddedWith):
        if count(rule.elements, added) > count(rule.one_for_each, new):
            yield Fault(change.day, "configuration", rule)


def _faults_of_prices(change: Transition, after: State) -> Iterator[Fault]:
    """Yield the missing prices of what is added or, if the term changes, of everything."""
    tariff, day = change.tariff, change.day
    if after.term_months in tariff.terms(day):
        for key in after.holding if change.new_term() or change.broken_term() else change.added():
            if fault := _missing_price(tariff, after, key, day):
                yield fault


def _missing_price(tariff: Tariff, state: State, key: Key, day: date) -> Fault | None:
    months = state.term_months
    rate = tariff.rate(key, months, day)
    if rate and rate.monthly is not None and find_price(tariff, state, key, day):
        return None
    if tariff.awaits_price(key, months, day):
        return None
    terms = tuple(row.term for row in tariff.sheet(day) if row.item == key and row.term is not None)
    if not rate and terms:
        if any(selects(rule.elements, key) for rule in tariff.rules(NeedsTerm, day)):
            return None  # That requirement gives the refusal.
        message = f"{tariff.label(key)} has no {term_name(months)} price."
        return Fault(day, "term_not_offered", message, f"It is priced for {term_names(terms)}.")
    if not rate and any(tariff.rate(key, months, earlier) for earlier in tariff.change_days if earlier < day):
        return Fault(day, "closed", f"{tariff.label(key)} has been withdrawn.")
    message = str(NotPriced(tariff, key, months, day))
    return Fault(day, "not_priced", message, "Tariff staff can publish one.", rate.paragraph if rate else "")
