"""Deferred charges as installments, and the balance that falls due when they end early."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from common.errors import Refused
from common.money import show_cents, to_cents
from common.periods import add_months, billing_period
from orders.charges import one_time
from orders.charges.charge import DatedCharge
from orders.timeline import Timeline
from orders.timeline.facts import DeferralFact
from tariffs.keys import count
from tariffs.provisions.paying import Deferral

ELEMENT = "deferred-charges"


class NoFactor(Refused):
    pass


@dataclass(frozen=True)
class _Plan:
    fact: DeferralFact
    rule: Deferral
    ahead: int
    total: int

    def payment(self, index: int) -> int:
        """This service's part of the order's installment."""
        return self._of(self.ahead + self.total, index) - self._of(self.ahead, index)

    def _of(self, cents: int, index: int) -> int:
        if not self.rule.equal_parts:
            return to_cents(self.rule.factors[self.fact.months], cents, 100)
        part = to_cents(Fraction(cents, 100 * self.fact.months))
        return part if index < self.fact.months - 1 else cents - part * index

    @property
    def working(self) -> str:
        how = f"÷ {self.fact.months}" if self.rule.equal_parts else f"× {self.rule.factors[self.fact.months]}"
        return f"{show_cents(self.total)} {how}"


def schedule(timeline: Timeline, fact: DeferralFact) -> Iterator[DatedCharge]:
    """Installments of periods that began before an ending count as paid. The rest give way to the balance."""
    if timeline.disconnected_on and fact.day > timeline.disconnected_on:
        return
    plan = _plan(timeline, fact)
    first = billing_period(fact.day, fact.cycle_day).start
    starts = [add_months(first, index) for index in range(fact.months)]
    endings = list(_endings(timeline, plan))

    def charge(day: date, variant: str, description: str, cents: int, working: str) -> DatedCharge:
        payer = timeline.tenure_on(day).account_id
        authority = plan.rule.paragraph, plan.rule.revision
        return DatedCharge(
            day, payer, "installment", ELEMENT, variant, fact.order_id, description, cents, working, *authority
        )

    for index, start in enumerate(starts):
        share = 1 - sum((part for day, part in endings if day <= start), Fraction(0))
        if cents := to_cents(Fraction(plan.payment(index), 100) * share):
            working = plan.working + ("" if share == 1 else f" × {share}")
            yield charge(max(start, fact.day), "", f"Installment {index + 1} of {fact.months}", cents, working)
    for day, part in endings:
        left = [index for index, start in enumerate(starts) if start >= day]
        if plan.rule.balance == "principal":
            balance = Fraction(plan.total * len(left), fact.months)
            working = f"{show_cents(plan.total)} ÷ {fact.months} × {len(left)} months left"
        else:
            balance = Fraction(sum(map(plan.payment, left)))
            working = f"The {len(left)} remaining payments"
        if cents := to_cents(balance / 100 * part):
            yield charge(
                day, "balance", "Unpaid deferred charges", cents, working + ("" if part == 1 else f" × {part}")
            )


def _plan(timeline: Timeline, fact: DeferralFact) -> _Plan:
    tariff = timeline.tariff
    rule = tariff.rule(Deferral, fact.day)
    if not rule or not (rule.equal_parts or fact.months in rule.factors):
        raise NoFactor(f"{tariff} has no published factor for paying over {fact.months} months.")
    own = [each for each in timeline.charges if each.deferred and each.order_id == fact.order_id]
    ahead, total = (sum(one_time.price(each, tariff, timeline).cents for each in facts) for facts in (fact.ahead, own))
    return _Plan(fact, rule, ahead, total)


def _endings(timeline: Timeline, plan: _Plan) -> Iterator[tuple[date, Fraction]]:
    """Each day on which a part of the balance falls due, with that part."""
    last = min(filter(None, (plan.fact.settled_on, timeline.disconnected_on)), default=None)
    states = [
        state for state in timeline.states if state.days.end > plan.fact.day and not (last and state.days.start >= last)
    ]
    remaining = Fraction(1)
    if states and (at_first := count(plan.rule.shared_by, states[0].holding)):
        for state in states[1:]:
            if (kept := Fraction(count(plan.rule.shared_by, state.holding), at_first)) < remaining:
                yield state.days.start, remaining - kept
                remaining = kept
    if last and remaining:
        yield last, remaining
