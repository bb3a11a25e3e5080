"""What the tariff lets a customer order. Refusals, order forms and notices all ask here."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from common.periods import DAY
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from orders.timeline.renewing import renewal_of
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.availability import Closure, Eligibility, TermClosure
from tariffs.provisions.exit_charges import FreeTrial
from tariffs.provisions.renewal import NoticePeriod
from tariffs.provisions.terms import RenewalDeadline


@dataclass(frozen=True, slots=True)
class Customer:
    """The facts about an account that a tariff's rules depend on."""

    id: int
    customer_class: str
    tags: frozenset[str]
    cycle_day: int
    in_arrears: bool
    """It has a past-due balance, and no agreed arrangement to pay it."""


def closures(
    tariff: Tariff, action: str, customer: Customer, day: date, keys: Collection[Key] = (), held: Holding | None = None
) -> list[Closure]:
    """Return the closures that forbid an action.

    `keys` are what the action adds or, for a move, what it takes along. `held` is what the service already has.
    """
    return [
        rule
        for rule in tariff.rules(Closure, day)
        if rule.binds(action, customer.customer_class, customer.tags) and _reaches(rule, action, keys, held or {})
    ]


def _reaches(rule: Closure, action: str, keys: Collection[Key], held: Holding) -> bool:
    """Return whether a closure applies to the items of an action."""
    if rule.elements:
        excused = rule.except_for_holders and count(rule.elements, held)
        return not excused and any(selects(rule.elements, key) for key in keys)
    return action != "change" or any(not selects(rule.except_elements, key) for key in keys)


def ineligibility(tariff: Tariff, customer: Customer, day: date, keys: Collection[Key] = ()) -> list[Eligibility]:
    """Return the eligibility rules that the customer fails, for the whole offering or for any of `keys`."""
    failed = []
    for rule in tariff.rules(Eligibility, day):
        if rule.admits(customer.customer_class, customer.tags):
            continue
        if not rule.elements or any(selects(rule.elements, key) for key in keys):
            failed.append(rule)
    return failed


def term_closures(tariff: Tariff, action: str, months: int, day: date, timeline: Timeline | None) -> list[TermClosure]:
    """Return the closures that forbid taking a term of `months` months by an action."""
    longest = _longest_term_begun(timeline, day) if timeline else 0
    return [rule for rule in tariff.rules(TermClosure, day) if rule.binds(action, months, longest)]


def _longest_term_begun(timeline: Timeline, day: date) -> int:
    """Return the months of the longest term begun by `day`, leaving out voided terms and those not yet stored."""
    begun = [term for term in timeline.terms if term.id and term.starts_on <= day and term.starts_on < term.ends_on]
    return max((term.months for term in begun), default=0)


def open_terms(tariff: Tariff, action: str, day: date, timeline: Timeline | None = None) -> list[int]:
    """Return the lengths of term that can be ordered. Month-to-month (0) is among them only for an install."""
    return [
        months
        for months in tariff.terms(day)
        if (months or action == "install") and not term_closures(tariff, action, months, day, timeline)
    ]


def open_offerings(catalog: Catalog, customer: Customer, day: date) -> list[Tariff]:
    """Return the offerings of which the customer may order a new service."""
    return [
        tariff
        for tariff in catalog
        if not closures(tariff, "install", customer, day)
        and not ineligibility(tariff, customer, day)
        and open_terms(tariff, "install", day)
        and tariff.sheet(day)
    ]


def may_add(tariff: Tariff, action: str, customer: Customer, day: date, key: Key, held: Holding) -> bool:
    """Return whether the customer may add an item to a service that has `held`."""
    return not closures(tariff, action, customer, day, [key], held) and not ineligibility(tariff, customer, day, [key])


def renewal_deadline(timeline: Timeline, term: TermFact, day: date) -> date:
    """Return the last day on which a term can be renewed, under the rules in force on `day`."""
    rule = timeline.tariff.rule(RenewalDeadline, day)
    return term.expires_on - (rule.days if rule else 0) * DAY


def day_after_notice(
    timeline: Timeline, customer: Customer, ordered_on: date, asked_for: date
) -> tuple[date, NoticePeriod | None]:
    """Return the first day without service for a disconnect, and the provision that puts it later than was asked."""
    tariff = timeline.tariff
    trial = tariff.rule(FreeTrial, max(timeline.in_service, tariff.first_day))
    if trial and not trial.needs_notice and asked_for <= timeline.in_service + trial.days * DAY:
        return asked_for, None
    state = timeline.on(max(asked_for - DAY, timeline.in_service))
    day, cause = asked_for, None
    for rule in tariff.rules(NoticePeriod, ordered_on):
        earliest = rule.earliest_day(ordered_on, asked_for, customer.cycle_day)
        if earliest > day and rule.binds(on_term=bool(state and state.term)):
            day, cause = earliest, rule
    return day, cause


def first_end_in_time(timeline: Timeline, term: TermFact, day: date) -> date:
    """Return the first day on which a service can be off its renewing term, if the customer says so on `day`."""
    renewal = renewal_of(timeline.tariff, term)
    while renewal and renewal.renewal and day > renewal.renewal.deadline:
        term, renewal = renewal, renewal_of(timeline.tariff, renewal)
    return term.ends_on
