"""Rates one account's usage for one billing period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.rating.meter import Meter, Record, Setup
from common.money import show, to_cents
from common.periods import DAYS_IN_MONTH, FOREVER, Period
from orders.charges.charge import Charge, Subject
from orders.pricing import NotPriced
from orders.timeline import Timeline
from tariffs.catalog import Rate
from tariffs.keys import Key, count
from tariffs.provisions.installation import units
from tariffs.provisions.leaving import UsageCommitment
from tariffs.provisions.usage import BandwidthPlan, PacketUsage

SEGMENTS = 1000


def _up(amount: int, unit: int) -> int:
    return -(-amount // unit)


@dataclass
class Rating:
    """Feed it each service's records in order of answer, then read `charges`."""

    account_id: int
    period: Period
    problems: dict[int, str] = field(default_factory=dict)
    _counts: Counter[tuple[Meter, Key, date, str]] = field(default_factory=Counter)
    _used: Counter[tuple[object, ...]] = field(default_factory=Counter)
    _tiered: Counter[tuple[Meter, date]] = field(default_factory=Counter)
    _pooled: list[tuple[Record, Meter]] = field(default_factory=list)

    def take(self, meter: Meter, record: Record) -> None:
        if problem := meter.problem(record.day, record.type, record.kbps):
            self.problems[record.id] = problem
            return
        setup = meter.on(record.day)
        assert setup
        for key in setup.per_use.get(record.type, ()):
            self._counts[meter, key, record.day, f"{record.type}s"] += record.quantity
        if record.type == "call":
            self._call(meter, setup, record)
        elif record.type == "packet" and setup.packet:
            self._packet(meter, setup, setup.packet, record)

    def _call(self, meter: Meter, setup: Setup, record: Record) -> None:
        if setup.bandwidth and setup.bandwidth.plan:
            self._by_bandwidth(meter, setup.bandwidth, record)
        if setup.package and record.zone != "outside":
            key, allowance = setup.package
            minutes = self._beyond((meter, key), record.seconds * record.quantity, allowance * 60, 60)
            self._counts[meter, key, record.day, "minutes over the allowance"] += minutes
        if setup.tiers:
            self._tiered[meter, record.day] += record.quantity
        if setup.pool and record.zone == "outside":
            self._pooled.append((record, meter))

    def _beyond(self, tally: tuple[object, ...], amount: int, allowance: int, unit: int) -> int:
        """The further whole units that this amount takes the period's excess to. It is thus rounded up once."""
        before = self._used[tally]
        self._used[tally] = after = before + amount
        return _up(max(after - allowance, 0), unit) - _up(max(before - allowance, 0), unit)

    def _by_bandwidth(self, meter: Meter, plan: BandwidthPlan, record: Record) -> None:
        minutes = max(1, _up(record.seconds, 60)) * record.quantity
        if plan.allowance:
            channels = (record.kbps or 0) // plan.channel_kbps
            self._used[meter, plan.code] += minutes * channels
            minutes = min(minutes, _up(max(self._used[meter, plan.code] - plan.allowance, 0), channels))
        if minutes:
            self._counts[
                meter, Key(plan.element, f"{plan.plan}/{record.kbps}/{record.zone}"), record.day, "minutes"
            ] += minutes

    def _packet(self, meter: Meter, setup: Setup, rule: PacketUsage, record: Record) -> None:
        if not count(rule.no_setup_with, setup.state.holding):
            self._counts[meter, Key.parse(rule.setup), record.day, "set-ups"] += 1
        segments = record.quantity
        if rule.whole_kilosegments:
            segments = SEGMENTS * self._beyond((meter, rule.code), segments, 0, SEGMENTS)
        self._counts[meter, Key.parse(rule.kilosegment), record.day, "segments"] += segments

    def _settle_pools(self, meters: Sequence[Meter]) -> None:
        for record, meter in sorted(self._pooled, key=lambda pair: pair[0].day):
            setup, tariff = meter.on(record.day), meter.timeline.tariff
            assert setup
            assert setup.pool
            states = [
                each.state for other in meters if other.timeline.tariff is tariff and (each := other.on(record.day))
            ]
            allowance = sum(
                units(setup.pool.blocks, state.holding)
                for state in states
                if state.account_id == self.account_id
                and (not setup.pool.only_with or count(setup.pool.only_with, state.holding))
            )
            if allowance:  # With no block, toll is priced elsewhere.
                minutes = self._beyond((tariff.id,), record.seconds * record.quantity, allowance * 60, 60)
                self._counts[meter, Key.parse(setup.pool.element), record.day, "minutes over the block"] += minutes

    def _settle_tiers(self, meters: Sequence[Meter]) -> None:
        by_offering = defaultdict(list)
        for meter in meters:
            by_offering[meter.timeline.tariff.id].append(meter)
        for group in by_offering.values():
            calls = [(meter, day, "calls", made) for (meter, day), made in self._tiered.items() if meter in group]
            minimums = [(meter, *minimum) for meter in group if (minimum := self._minimum(meter.timeline))]
            short = sum(least for _, _, least in minimums) - sum(made for *_, made in calls)
            for meter, day, least in minimums:
                if (missing := min(short, least - sum(made for each, *_, made in calls if each is meter))) > 0:
                    calls.append((meter, day, "calls short of the contract's minimum", missing))
                    short -= missing
            total = sum(made for *_, made in calls)
            for meter, day, what, made in calls:
                if (setup := meter.on(day)) and setup.tiers:
                    self._counts[meter, setup.tiers.tier(total), day, what] += made

    def _minimum(self, timeline: Timeline) -> tuple[date, int] | None:
        """The contract's calls for the days that it covers, and the last of those days."""
        call_days, last = 0, None
        for state in timeline.states:
            if state.term and state.term.minimum_calls and state.account_id == self.account_id:
                days = state.days.overlap(self.period)
                days = days and days.overlap(Period(timeline.bill_from, FOREVER))
                if days and timeline.tariff.rule(UsageCommitment, days.start):
                    call_days, last = (
                        call_days + state.term.minimum_calls * self.period.billed_days(days),
                        days.last_day,
                    )
        return (last, call_days // DAYS_IN_MONTH) if last else None

    def charges(self, meters: Sequence[Meter]) -> Iterator[Charge]:
        """One for each service and price, rounded once."""
        self._settle_pools(meters)
        self._settle_tiers(meters)
        lines: dict[tuple[Meter, Key, Decimal, Decimal], tuple[Rate, Counter[str]]] = {}
        for (meter, key, day, what), number in self._counts.items():
            setup, tariff = meter.on(day), meter.timeline.tariff
            if number and setup:
                rate = tariff.rate(key, setup.state.term_months, day)
                if not rate or rate.per_use is None:
                    raise NotPriced(tariff, key, setup.state.term_months, day, "price per use")
                lines.setdefault((meter, key, rate.per_use, setup.percent_off), (rate, Counter()))[1][what] += number
        for (meter, key, price, percent_off), (rate, parts) in lines.items():
            quantity = Fraction(parts.total(), SEGMENTS if "segments" in parts else 1)
            working = " + ".join(f"{number:,} {what}" for what, number in parts.items())
            working = f"({working})" if len(parts) > 1 else working
            working += f" × {show(price)}{' a thousand' if 'segments' in parts else ''}"
            working += f", less {percent_off}%" if percent_off else ""
            if cents := to_cents(Fraction(price) * quantity * (1 - Fraction(percent_off) / 100)):
                subject = Subject(meter.timeline.id, self.period.start, "usage", *key)
                yield Charge(
                    subject, meter.timeline.tariff.label(key), cents, working, rate.paragraph, rate.revision, quantity
                )


def rate(
    account_id: int, timelines: Sequence[Timeline], records: Mapping[int, Sequence[Record]], period: Period
) -> tuple[list[Charge], dict[int, str]]:
    """The charges, and for each record that cannot be rated, why."""
    if not any(each.id in records or any(term.minimum_calls for term in each.terms) for each in timelines):
        return [], {}
    rating, meters = Rating(account_id, period), [Meter(timeline) for timeline in timelines]
    start, end = period.start, period.end
    for meter in meters:
        timeline = meter.timeline
        shared = any(tenure.account_id != account_id for tenure in timeline.tenures)
        for record in records.get(timeline.id, ()):
            if start <= record.day < end and not (shared and timeline.tenure_on(record.day).account_id != account_id):
                rating.take(meter, record)
    return list(rating.charges(meters)), rating.problems
