"""A term's spending commitment: what it asks in each stretch of time, what was spent, and the shortfall."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from common.money import show_cents, to_cents
from common.periods import FOREVER, Period, billing_periods
from common.words import long_date
from orders.charges.charge import Charge, Subject
from orders.charges.proration import day_count
from orders.charges.recurring import recurring
from orders.timeline import Timeline
from orders.timeline.contract_months import month_start, months_in, rules_of_term
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import Key, selects
from tariffs.provisions.bands import in_percent
from tariffs.provisions.commitment import SpendingCommitment


class Window(NamedTuple):
    """A contract quarter, a contract year or a whole term, and the cents to be spent in it."""

    days: Period
    cents: int


def commitment_rule(tariff: Tariff, term: TermFact) -> SpendingCommitment | None:
    """Return the provision under which a term can have a commitment, if there is one."""
    return next(iter(rules_of_term(tariff, term, SpendingCommitment)), None)


def windows(term: TermFact, rule: SpendingCommitment, *, with_ramp: bool = True) -> Iterator[Window]:
    """Yield the stretches of a term's full length that the commitment is measured over. A short last one asks less."""
    length = rule.window_months(term.months)
    for first in range(1, term.months + 1, length):
        months = range(first, min(first + length, term.months + 1))
        percents = sum(rule.percent_due(month, is_renewal=bool(term.renewal)) if with_ramp else 100 for month in months)
        cents = to_cents(Fraction(term.commitment or 0) * Fraction(percents) / (100 * length))
        yield Window(Period(month_start(term, months.start), month_start(term, months.stop)), cents)


def spent_cents(timeline: Timeline, rule: SpendingCommitment, days: Period, cycle_day: int) -> int:
    """Return what counts toward a commitment on some days, whoever had the service and whichever system billed it.

    Each owner's days are priced by that owner's billing periods. `cycle_day` is that of the last owner in `days`.
    """
    sellers = {
        booking.day: booking.seller_cycle_day
        for booking in reversed(timeline.bookings)
        if booking.seller_cycle_day and not booking.void
    }
    return sum(
        _spent_in_one_cycle(timeline, rule, owned, sellers.get(owned.end, cycle_day))
        for owned in days.split(sorted(sellers))
    )


def _spent_in_one_cycle(timeline: Timeline, rule: SpendingCommitment, days: Period, cycle_day: int) -> int:
    whole = replace(timeline, bill_from=min(timeline.bill_from, timeline.in_service))
    cents = 0
    if "monthly-charges" in rule.counts:
        for period in billing_periods(days.start, days.last_day, cycle_day):
            for owner in {tenure.account_id for tenure in timeline.tenures}:
                cents += _counted_cents(rule, recurring(owner, whole, period, within=days))
    if "usage" in rule.counts and timeline.usage:
        by_key = timeline.usage.cents(whole, days, cycle_day)
        cents += sum(amount for key, amount in by_key.items() if _counts(rule, key))
    return cents


def _counts(rule: SpendingCommitment, key: Key) -> bool:
    # A discount's variant is the item that it is taken off.
    return not rule.elements or selects(rule.elements, key) or selects(rule.elements, Key.parse(key.variant))


def _counted_cents(rule: SpendingCommitment, charges: Iterable[Charge]) -> int:
    return sum(charge.cents for charge in charges if _counts(rule, Key(charge.subject.element, charge.subject.variant)))


def shortfalls(account_id: int, timeline: Timeline, period: Period, usage: Iterable[Charge]) -> Iterator[Charge]:
    """Yield what an account owes for a service's commitment once a billing period is over.

    `usage` is the account's usage charges for that period.
    """
    own_usage = [charge for charge in usage if charge.subject.service_id == timeline.id]
    yield from _monthly_shortfall(account_id, timeline, period, own_usage)
    terms = {state.term.starts_on: state.term for state in timeline.states_in(period) if state.term}
    for term in terms.values():
        rule = commitment_rule(timeline.tariff, term) if term.commitment else None
        if not rule or rule.per == "month":
            continue
        for window in windows(term, rule):
            last_day = window.days.last_day
            is_served = window.days.end <= term.ends_on and timeline.on(last_day) is not None
            is_billed_here = last_day in period and last_day >= timeline.bill_from
            if is_served and is_billed_here and timeline.tenure_on(last_day).account_id == account_id:
                spent = spent_cents(timeline, rule, window.days, period.start.day)
                when = f" from {long_date(window.days.start)} to {long_date(last_day)}"
                yield from _shortfall(timeline, period, rule, committed=window.cents, spent=spent, when=when)


def _monthly_shortfall(account_id: int, timeline: Timeline, period: Period, usage: list[Charge]) -> Iterator[Charge]:
    rule, committed = monthly_commitment(account_id, timeline, period)
    if rule:
        charges = usage if "usage" in rule.counts else []
        if "monthly-charges" in rule.counts:
            charges = [*charges, *recurring(account_id, timeline, period)]
        yield from _shortfall(timeline, period, rule, committed=committed, spent=_counted_cents(rule, charges), when="")


def monthly_commitment(account_id: int, timeline: Timeline, period: Period) -> tuple[SpendingCommitment | None, int]:
    """Return the provision and the cents of a commitment by the month, for the days of a period that it covers."""
    billed = period.overlap(Period(timeline.bill_from, FOREVER))
    found, dollars = None, Fraction(0)
    if not billed:
        return None, 0
    count = day_count(timeline.tariff, period)
    for state in timeline.states_in(billed):
        term, covered = state.term, state.days.overlap(billed)
        if not (term and term.commitment and covered and state.account_id == account_id):
            continue
        rule = commitment_rule(timeline.tariff, term)
        if rule and rule.per == "month":
            found = rule
            for month, days in months_in(term, covered):
                percent = rule.percent_due(month, is_renewal=bool(term.renewal))
                dollars += Fraction(term.commitment) * Fraction(percent) / 100 * count.share(days)
    return found, to_cents(dollars)


def _shortfall(
    timeline: Timeline, period: Period, rule: SpendingCommitment, *, committed: int, spent: int, when: str
) -> Iterator[Charge]:
    cents = to_cents(rule.shortfall_percent, committed - max(spent, 0), 100 * 100)
    if cents > 0:
        working = f"{show_cents(committed)} committed, less {show_cents(max(spent, 0))} spent{when}"
        if rule.shortfall_percent != 100:
            working = f"{in_percent(rule.shortfall_percent)} × ({working})"
        subject = Subject(timeline.id, period.start, kind="usage", element=rule.code, variant="")
        yield Charge(subject, "Shortfall on the spending commitment", cents, working, rule.paragraph, rule.revision)
