"""What is wrong with a timeline under its tariff: a conversion that is not allowed, a broken requirement and so on."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from common.money import show
from common.periods import DAY
from common.words import long_date
from orders.charges.transition import Transition, transitions
from orders.pricing import NotPriced, find_price
from orders.pricing.base import negotiating_rule
from orders.timeline import State, Timeline
from tariffs.catalog import Tariff
from tariffs.keys import Key, count, selects, term_name
from tariffs.provisions.base import Rule, term_names
from tariffs.provisions.changing import AddedWith, MidTermConversion
from tariffs.provisions.configuration import NeedsTerm


class Fault(NamedTuple):
    """A ground for refusing the order that brings it about."""

    day: date
    code: Literal["term_not_offered", "configuration", "closed", "not_priced", "not_eligible", "invalid"]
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
            yield from _faults_of_signed_rates(change, change.after)
            yield from _faults_of_suspension(change, change.after)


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
    unmet = tariff.unmet(after.holding, after.term_months, ordered_on)
    if not after.holding and not unmet:
        yield Fault(change.day, "configuration", f"{change.timeline.code} would have nothing left.", "Disconnect it.")
    for requirement in unmet:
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
    months = state.price_months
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


def _faults_of_signed_rates(change: Transition, after: State) -> Iterator[Fault]:
    """Yield the agreed prices of the day that the tariff does not allow, or that the term could not take."""
    tariff, day, term = change.tariff, change.day, after.term
    asked: dict[Key, Decimal] = {}
    for booking in change.bookings:
        if booking.day == day:
            asked.update(booking.signed_rates)
    for key, price in asked.items():
        label = tariff.label(key)
        if not term:
            yield Fault(day, "invalid", f"An agreed price for {label} needs a term.")
        elif not (rule := negotiating_rule(tariff, term.priced_by, key)):
            yield Fault(day, "invalid", f"{tariff.name} allows no agreed price for {label} on this term.")
        elif term.priced_by.signed_rates.get(key) != price:
            message = f"The price of {label} is set for the rest of this term."
            yield Fault(day, "invalid", message, "A renewal or a new term can have another.", rule.paragraph)
        elif (rate := tariff.rate(key, term.priced_by.months, day)) and rate.monthly and rule.most_percent_off < 100:
            lowest = rate.monthly * (100 - rule.most_percent_off) / 100
            if price < lowest:
                yield Fault(day, "not_eligible", rule, f"The lowest price for {label} is {show(lowest)}.")


def _faults_of_suspension(change: Transition, after: State) -> Iterator[Fault]:
    """Yield a seasonal suspension that starts too soon, or is restored too soon."""
    timeline, day = change.timeline, change.day
    for suspension in timeline.suspensions:
        starting = [booking for booking in timeline.bookings if booking.order_id == suspension.order_id]
        rule = next(filter(None, (booking.seasonal_rule(change.tariff) for booking in starting)), None)
        if not rule:
            continue
        if suspension.starts_on == day:
            returns = [other.over_on for other in timeline.suspensions if other.seasonal and other.starts_on < day]
            earliest = max([timeline.in_service, *returns]) + rule.wait_days * DAY
            if after.term and not rule.during_a_term:
                yield Fault(day, "not_eligible", rule, f"The term's last day is {long_date(after.term.expires_on)}.")
            elif day < earliest:
                yield Fault(day, "not_eligible", rule, f"It can be suspended from {long_date(earliest)}.")
        earliest = suspension.starts_on + rule.shortest_days * DAY
        if suspension.ends_on == day < earliest:
            yield Fault(day, "not_eligible", rule, f"It can be restored from {long_date(earliest)}.")
