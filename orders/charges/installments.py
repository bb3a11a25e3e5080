"""Deferred charges as installments, and the balance that falls due when they end early."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from common.errors import Refused
from common.money import show_cents, to_cents
from common.periods import add_months, billing_period
from orders.charges import one_time
from orders.charges.charge import DatedCharge
from orders.charges.derived import one_time_facts
from orders.timeline import Timeline
from orders.timeline.facts import ChargeFact, DeferralFact
from tariffs.keys import count
from tariffs.provisions.paying import Deferral

ELEMENT = "deferred-charges"


class NoFactor(Refused):
    """The tariff does not say how to spread charges over this number of months."""


@dataclass(frozen=True)
class _Plan:
    """One service's part of an order's deferred charges, and the rule by which it is paid."""

    fact: DeferralFact
    rule: Deferral
    cents_ahead: int
    """The order's deferred charges for the services before this one."""
    cents: int

    def payment(self, index: int) -> int:
        """Return this service's part of the order's installment, in cents. The first has index 0.

        It is a difference of two running totals, so that the services' parts add up to an amount rounded once.
        """
        return self._installment(self.cents_ahead + self.cents, index) - self._installment(self.cents_ahead, index)

    def _installment(self, cents: int, index: int) -> int:
        if not self.rule.equal_parts:
            return to_cents(self.rule.factors[self.fact.months], cents, 100)
        part = to_cents(Fraction(cents, 100 * self.fact.months))
        if index < self.fact.months - 1:
            return part
        return cents - part * index  # The last takes up the rounding.

    def payment_arithmetic(self) -> str:
        if self.rule.equal_parts:
            return f"{show_cents(self.cents)} ÷ {self.fact.months}"
        return f"{show_cents(self.cents)} × {self.rule.factors[self.fact.months]}"


class _Ending(NamedTuple):
    """A day on which a share of the plan ends early, so that this share of the balance falls due."""

    day: date
    share: Fraction


def schedule(timeline: Timeline, fact: DeferralFact) -> Iterator[DatedCharge]:
    """Yield a deferral's installments, and then the balance that is due at each early ending.

    Installments of periods that began before an ending count as paid. The balance replaces the rest.
    """
    if timeline.disconnected_on and fact.day > timeline.disconnected_on:
        return
    plan = _plan(timeline, fact)
    first_start = billing_period(fact.day, fact.cycle_day).start
    period_starts = [add_months(first_start, index) for index in range(fact.months)]
    endings = list(_endings(timeline, plan))

    def charge(day: date, description: str, cents: int, *, working: str, variant: str = "") -> DatedCharge:
        payer = timeline.tenure_on(day).account_id
        paragraph, revision = plan.rule.paragraph, plan.rule.revision
        # By position, because keywords would slow the bill run.
        return DatedCharge(
            day, payer, "installment", ELEMENT, variant, fact.order_id, description, cents, working, paragraph, revision
        )

    for index, start in enumerate(period_starts):
        share = 1 - sum((ending.share for ending in endings if ending.day <= start), Fraction(0))
        if cents := to_cents(Fraction(plan.payment(index), 100) * share):
            working = _times_share(plan.payment_arithmetic(), share)
            yield charge(max(start, fact.day), f"Installment {index + 1} of {fact.months}", cents, working=working)
    for ending in endings:
        unpaid = [index for index, start in enumerate(period_starts) if start >= ending.day]
        if plan.rule.balance == "principal":
            balance = Fraction(plan.cents * len(unpaid), fact.months)
            working = f"{show_cents(plan.cents)} ÷ {fact.months} × {len(unpaid)} months left"
        else:
            balance = Fraction(sum(plan.payment(index) for index in unpaid))
            working = f"The {len(unpaid)} remaining payments"
        if cents := to_cents(balance / 100 * ending.share):
            working = _times_share(working, ending.share)
            yield charge(ending.day, "Unpaid deferred charges", cents, working=working, variant="balance")


def _times_share(working: str, share: Fraction) -> str:
    return working if share == 1 else f"{working} × {share}"


def _plan(timeline: Timeline, fact: DeferralFact) -> _Plan:
    tariff = timeline.tariff
    rule = tariff.rule(Deferral, fact.day)
    if not rule or not (rule.equal_parts or fact.months in rule.factors):
        raise NoFactor(f"{tariff} has no published factor for paying over {fact.months} months.")
    own = [charge for charge in one_time_facts(timeline) if charge.deferred and charge.order_id == fact.order_id]
    return _Plan(fact, rule, cents_ahead=_total_cents(timeline, fact.ahead), cents=_total_cents(timeline, own))


def _total_cents(timeline: Timeline, charges: Iterable[ChargeFact]) -> int:
    return sum(one_time.price(charge, timeline.tariff, timeline).cents for charge in charges)


def _endings(timeline: Timeline, plan: _Plan) -> Iterator[_Ending]:
    """Yield an ending for each removal of units that share the plan, and one for a payoff or a disconnect."""
    closed_on = min(filter(None, (plan.fact.settled_on, timeline.disconnected_on)), default=None)
    states = [state for state in timeline.states if state.days.end > plan.fact.day]
    if closed_on:
        states = [state for state in states if state.days.start < closed_on]
    remaining = Fraction(1)
    units_at_first = count(plan.rule.shared_by, states[0].holding) if states else 0
    if units_at_first:
        for state in states[1:]:
            kept = Fraction(count(plan.rule.shared_by, state.holding), units_at_first)
            if kept < remaining:
                yield _Ending(state.days.start, remaining - kept)
                remaining = kept
    if closed_on and remaining:
        yield _Ending(closed_on, remaining)
