"""What the tariff lets a customer order. Refusals, order forms and notices all ask here."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from common.periods import DAY
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.availability import Closure, Eligibility, TermClosure
from tariffs.provisions.terms import RenewalDeadline


@dataclass(frozen=True, slots=True)
class Customer:
    """What a tariff may ask about an account."""

    id: int
    customer_class: str
    tags: frozenset[str]
    cycle_day: int
    in_arrears: bool
    """It has a past-due balance, and no agreed arrangement to pay it."""


def closures(
    tariff: Tariff, action: str, customer: Customer, day: date, keys: Collection[Key] = (), held: Holding | None = None
) -> list[Closure]:
    """Those that forbid an action. `keys` are what it adds or, for a move, what it takes along."""
    return [
        rule
        for rule in tariff.rules(Closure, day)
        if rule.binds(action, customer.customer_class, customer.tags) and _reaches(rule, action, keys, held or {})
    ]


def _reaches(rule: Closure, action: str, keys: Collection[Key], held: Holding) -> bool:
    if rule.elements:
        excused = rule.except_for_holders and count(rule.elements, held)
        return not excused and any(selects(rule.elements, key) for key in keys)
    return action != "change" or any(not selects(rule.except_elements, key) for key in keys)


def ineligibility(tariff: Tariff, customer: Customer, day: date, keys: Collection[Key] = ()) -> list[Eligibility]:
    return [
        rule
        for rule in tariff.rules(Eligibility, day)
        if not rule.admits(customer.customer_class, customer.tags)
        and (not rule.elements or any(selects(rule.elements, key) for key in keys))
    ]


def term_closures(tariff: Tariff, action: str, months: int, day: date, timeline: Timeline | None) -> list[TermClosure]:
    begun = (
        [term for term in timeline.terms if term.id and term.starts_on <= day and term.starts_on < term.ends_on]
        if timeline
        else []
    )
    longest = max((term.months for term in begun), default=0)
    return [rule for rule in tariff.rules(TermClosure, day) if rule.binds(action, months, longest)]


def open_terms(tariff: Tariff, action: str, day: date, timeline: Timeline | None = None) -> list[int]:
    return [
        months
        for months in tariff.terms(day)
        if (months or action == "install") and not term_closures(tariff, action, months, day, timeline)
    ]


def open_offerings(catalog: Catalog, customer: Customer, day: date) -> list[Tariff]:
    return [
        tariff
        for tariff in catalog
        if not closures(tariff, "install", customer, day)
        and not ineligibility(tariff, customer, day)
        and open_terms(tariff, "install", day)
        and tariff.sheet(day)
    ]


def may_add(tariff: Tariff, action: str, customer: Customer, day: date, key: Key, held: Holding) -> bool:
    return not closures(tariff, action, customer, day, [key], held) and not ineligibility(tariff, customer, day, [key])


def renewal_deadline(timeline: Timeline, term: TermFact, day: date) -> date:
    rule = timeline.tariff.rule(RenewalDeadline, day)
    return term.expires_on - (rule.days if rule else 0) * DAY
