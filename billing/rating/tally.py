"""Counts a period's usage under one plan, for one service or one pool. `tally_pricing` says what it costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.rating.meter import Meter, Record, Setup
from common.periods import FOREVER, Period
from orders.charges.proration import day_count
from tariffs.catalog import Tariff
from tariffs.plans import Plan, timed_seconds
from tariffs.provisions.metering import Percentile, UsagePlan


class PlanKey(NamedTuple):
    """Which usage is counted together. It outlasts a revision of the plan's figures."""

    offering: int
    code: str
    kind: str
    type: str
    service_id: int | None
    """None for a pool."""


def plan_key(meter: Meter, rule: UsagePlan) -> PlanKey:
    timeline = meter.timeline
    return PlanKey(timeline.tariff.id, rule.code, rule.kind, rule.type, None if rule.pooled else timeline.id)


@dataclass(slots=True)
class DayOfUse:
    """The usage of one day that has the same prices and the same discount."""

    day: date
    plan: Plan
    term_months: int
    percent_off: Decimal
    quantity: int | Decimal = 0
    """In the plan's unit, or for calls in timed seconds."""
    calls: Counter[tuple[Decimal | None, int]] = field(default_factory=Counter)
    """How many calls had each price a minute and each timed length. None is a price that the tariff lacks."""

    @property
    def amount(self) -> Fraction:
        """`quantity` in the plan's unit, which for calls is the minute."""
        return Fraction(self.quantity) / (60 if self.plan.calls else 1)


class _Sample(NamedTuple):
    value: int | Decimal
    day: date
    setup: Setup


@dataclass
class Tally:
    """One period's usage under one plan. Pass it every record, in any order, and then read `days`."""

    key: PlanKey
    tariff: Tariff
    _days: dict[tuple[date, int, Decimal], DayOfUse] = field(default_factory=dict)
    _samples: dict[int, list[_Sample]] = field(default_factory=lambda: defaultdict(list))
    """By the id of the service."""

    def take(self, meter: Meter, setup: Setup, record: Record) -> None:
        """Count a record that its plan has no problem with."""
        if self.key.kind == Percentile.kind:
            self._samples[meter.timeline.id].append(_Sample(record.quantity, record.day, setup))
            return
        use = self._day_of_use(self._days, setup, record.day)
        plan = use.plan
        if not plan.calls:
            use.quantity += record.quantity
            return
        rate = plan.call_rate(record.to)
        timing = rate or plan.calls
        seconds = timed_seconds(record.seconds, timing.first_seconds, timing.then_seconds)
        if seconds and record.quantity:
            calls = int(record.quantity)
            use.quantity += seconds * calls
            use.calls[rate.per_minute if rate else None, seconds] += calls

    def _day_of_use(self, days: dict[tuple[date, int, Decimal], DayOfUse], setup: Setup, day: date) -> DayOfUse:
        key = day, setup.term_months, setup.percent_off
        if key not in days:
            days[key] = DayOfUse(day, setup.plans[self.key.type], setup.term_months, setup.percent_off)
        return days[key]

    @property
    def samples(self) -> int:
        return sum(map(len, self._samples.values()))

    def days(self) -> list[DayOfUse]:
        """Return the usage in order of day. Of a service's samples, only the one at its percentile counts."""
        days = dict(self._days)
        for samples in self._samples.values():
            sample = self._deciding_sample(samples)
            self._day_of_use(days, sample.setup, sample.day).quantity += sample.value
        return [days[key] for key in sorted(days)]

    def _deciding_sample(self, samples: list[_Sample]) -> _Sample:
        """Return the first sample that has the percentile's value. The plan of the last says which percentile."""
        rule = max(samples, key=lambda sample: sample.day).setup.plans[self.key.type].rule
        assert isinstance(rule, Percentile)
        value = sorted((sample.value for sample in samples), reverse=True)[rule.set_aside(len(samples))]
        return min((sample for sample in samples if sample.value == value), key=lambda sample: sample.day)


def included(key: PlanKey, account_id: int, meters: Sequence[Meter], period: Period) -> Fraction:
    """Return a plan's allowance for a period: that of the one service, or the sum for the services in the pool."""
    total = Fraction(0)
    for meter in meters:
        if stretches := list(_stretches(key, account_id, meter, period)):
            total += _included_over(stretches, meter.timeline.tariff, period)
    return total


def is_on_plan(key: PlanKey, account_id: int, meter: Meter, period: Period) -> bool:
    """Say whether a service is on a plan, and the account's, on any billed day of a period."""
    return any(_stretches(key, account_id, meter, period))


class _Stretch(NamedTuple):
    """Billed days on which a service is on a plan, and what a whole period like them would include."""

    days: Period
    rule: UsagePlan
    included: Fraction


def _stretches(key: PlanKey, account_id: int, meter: Meter, period: Period) -> Iterator[_Stretch]:
    timeline = meter.timeline
    billed = period.overlap(Period(timeline.bill_from, FOREVER))
    if not billed:
        return
    for state in timeline.states_in(billed):
        held = state.days.overlap(billed)
        if not held or state.account_id != account_id:
            continue
        for days in held.split(timeline.tariff.provision_days):
            setup = meter.on(days.start)
            plan = setup.plans.get(key.type) if setup else None
            if plan and plan_key(meter, plan.rule) == key:
                yield _Stretch(days, plan.rule, Fraction(plan.rule.included_for(state.holding)))


def _included_over(stretches: Sequence[_Stretch], tariff: Tariff, period: Period) -> Fraction:
    last = stretches[-1]
    if last.rule.allowance == "last-day":
        return last.included
    if last.rule.allowance == "whole":
        return max(stretch.included for stretch in stretches)
    count = day_count(tariff, period)
    return sum((stretch.included * count.share(stretch.days) for stretch in stretches), Fraction(0))
