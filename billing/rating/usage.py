"""Rates one account's usage for one billing period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.rating.meter import Meter, Record, Setup
from common.money import show, to_cents
from common.periods import DAYS_IN_MONTH, FOREVER, Period
from orders.charges.charge import Charge, Subject
from orders.pricing import NotPriced
from orders.timeline import Timeline
from tariffs.catalog import Rate
from tariffs.keys import Key, count
from tariffs.provisions.installation import units
from tariffs.provisions.termination import UsageCommitment
from tariffs.provisions.usage import BandwidthPlan, PacketUsage

SEGMENTS = 1000


def _up(amount: int, unit: int) -> int:
    return -(-amount // unit)


class Allowance(NamedTuple):
    unit: str
    used: int
    included: int


@dataclass
class Rating:
    """Feed it each service's records in order of answer, then read `charges`."""

    account_id: int
    period: Period
    meters: Sequence[Meter]
    problems: dict[int, str] = field(default_factory=dict)
    _first_days: dict[tuple[Meter, Setup], date] = field(default_factory=dict)
    _counts: Counter[tuple[Meter, Key, date, str]] = field(default_factory=Counter)
    _used: Counter[tuple[object, ...]] = field(default_factory=Counter)
    _tiered: Counter[tuple[Meter, date]] = field(default_factory=Counter)
    _pooled: list[tuple[Record, Meter]] = field(default_factory=list)

    def take(self, meter: Meter, record: Record) -> None:
        setup = meter.rating_on(record.day)
        if isinstance(setup, str):
            self.problems[record.id] = setup
            return
        if problem := setup.problem(record.type, record.kbps):
            self.problems[record.id] = problem
            return
        # Days with one setup have the same prices, so they are counted together under the first.
        day = self._first_days.setdefault((meter, setup), record.day)
        for key in setup.per_use.get(record.type, ()):
            self._counts[meter, key, day, f"{record.type}s"] += record.quantity
        if record.type == "call":
            self._call(meter, setup, record, day)
        elif record.type == "packet" and setup.packet:
            self._packet(meter, setup, setup.packet, record, day)

    def _call(self, meter: Meter, setup: Setup, record: Record, day: date) -> None:
        if setup.bandwidth and setup.bandwidth.plan:
            self._by_bandwidth(meter, setup.bandwidth, record, day)
        if setup.package and record.zone != "outside":
            key, allowance = setup.package
            minutes = self._beyond((meter, key), record.seconds * record.quantity, allowance * 60, 60)
            self._counts[meter, key, day, "minutes over the allowance"] += minutes
        if setup.tiers:
            self._tiered[meter, day] += record.quantity
        if setup.pool and record.zone == "outside":
            self._pooled.append((record, meter))

    def _beyond(self, tally: tuple[object, ...], amount: int, allowance: int, unit: int) -> int:
        """The further whole units that this amount takes the period's excess to. It is thus rounded up once."""
        before = self._used[tally]
        self._used[tally] = after = before + amount
        return _up(max(after - allowance, 0), unit) - _up(max(before - allowance, 0), unit)

    def _by_bandwidth(self, meter: Meter, plan: BandwidthPlan, record: Record, day: date) -> None:
        minutes = max(1, _up(record.seconds, 60)) * record.quantity
        if plan.allowance:
            channels = (record.kbps or 0) // plan.channel_kbps
            self._used[meter, plan.code] += minutes * channels
            minutes = min(minutes, _up(max(self._used[meter, plan.code] - plan.allowance, 0), channels))
        if minutes:
            what = "minutes over the allowance" if plan.allowance else "minutes"
            self._counts[meter, Key(plan.element, f"{plan.plan}/{record.kbps}/{record.zone}"), day, what] += minutes

    def _packet(self, meter: Meter, setup: Setup, rule: PacketUsage, record: Record, day: date) -> None:
        if not count(rule.no_setup_with, setup.holding):
            self._counts[meter, Key.parse(rule.setup), day, "set-ups"] += 1
        segments = record.quantity
        if rule.whole_kilosegments:
            segments = SEGMENTS * self._beyond((meter, rule.code), segments, 0, SEGMENTS)
        self._counts[meter, Key.parse(rule.kilosegment), day, "segments"] += segments

    def _block(self, meter: Meter, day: date) -> int:
        """The minutes that the account's blocks in this offering add up to."""
        if not (setup := meter.on(day)) or not (pool := setup.pool):
            return 0
        tariff = meter.timeline.tariff
        states = [each for other in self.meters if other.timeline.tariff is tariff and (each := other.timeline.on(day))]
        return sum(
            units(pool.blocks, state.holding)
            for state in states
            if state.account_id == self.account_id and (not pool.only_with or count(pool.only_with, state.holding))
        )

    def _settle_pools(self) -> None:
        for record, meter in sorted(self._pooled, key=lambda pair: pair[0].day):
            setup = meter.on(record.day)
            if setup and setup.pool and (block := self._block(meter, record.day)):  # Other toll is priced elsewhere.
                minutes = self._beyond((meter.timeline.tariff.id,), record.seconds * record.quantity, block * 60, 60)
                self._counts[meter, Key.parse(setup.pool.element), record.day, "minutes over the block"] += minutes

    def _settle_tiers(self) -> None:
        by_offering = defaultdict(list)
        for meter in self.meters:
            by_offering[meter.timeline.tariff.id].append(meter)
        for group in by_offering.values():
            calls = [(meter, day, "calls", made) for (meter, day), made in self._tiered.items() if meter in group]
            minimums = [(meter, *minimum) for meter in group if (minimum := self._minimum(meter.timeline))]
            short = sum(least for _, _, least, _ in minimums) - sum(made for *_, made in calls)
            for meter, day, least, _ in minimums:
                if (missing := min(short, least - sum(made for each, *_, made in calls if each is meter))) > 0:
                    calls.append((meter, day, "calls short of the contract's minimum", missing))
                    short -= missing
            # A part of a period is billed fewer calls, but at the tier that the contract secures.
            total = max(sum(made for *_, made in calls), sum(whole for *_, whole in minimums))
            for meter, day, what, made in calls:
                if (setup := meter.on(day)) and setup.tiers:
                    self._counts[meter, setup.tiers.tier(total), day, what] += made

    def _minimum(self, timeline: Timeline) -> tuple[date, int, int] | None:
        """The last day that the contract covers, its calls for those days, and its calls for a whole month."""
        call_days, whole, last = 0, 0, None
        for state in timeline.states:
            if state.term and state.term.minimum_calls and state.account_id == self.account_id:
                days = state.days.overlap(self.period)
                days = days and days.overlap(Period(timeline.bill_from, FOREVER))
                if days and timeline.tariff.rule(UsageCommitment, days.start):
                    whole, last = state.term.minimum_calls, days.last_day
                    call_days += whole * self.period.billed_days(days)
        return (last, call_days // DAYS_IN_MONTH, whole) if last else None

    def allowances(self, service_id: int, day: date) -> list[Allowance]:
        """How far the service has got through the plans that it has on a day. Read `charges` first."""
        meter = next(each for each in self.meters if each.timeline.id == service_id)
        if not (setup := meter.on(day)):
            return []
        found = []
        if (plan := setup.bandwidth) and plan.allowance:
            found.append(Allowance("channel minutes", self._used[meter, plan.code], plan.allowance))
        if setup.package:
            found.append(Allowance("minutes", _up(self._used[meter, setup.package[0]], 60), setup.package[1]))
        if block := self._block(meter, day):
            found.append(Allowance("shared toll minutes", _up(self._used[(meter.timeline.tariff.id,)], 60), block))
        return found

    def charges(self) -> Iterator[Charge]:
        """One for each service and price, rounded once."""
        self._settle_pools()
        self._settle_tiers()
        lines: dict[tuple[Meter, Key, Decimal, Decimal], tuple[Rate, Counter[str]]] = {}
        for (meter, key, day, what), number in self._counts.items():
            setup, tariff = meter.on(day), meter.timeline.tariff
            if number and setup:
                rate = tariff.rate(key, setup.term_months, day)
                if not rate or rate.per_use is None:
                    raise NotPriced(tariff, key, setup.term_months, day, "price per use")
                lines.setdefault((meter, key, rate.per_use, setup.percent_off), (rate, Counter()))[1][what] += number
        for (meter, key, price, percent_off), (rate, parts) in lines.items():
            number, per = parts.total(), SEGMENTS if "segments" in parts else 1
            working = " + ".join(f"{number:,} {what}" for what, number in parts.items())
            working = f"({working})" if len(parts) > 1 else working
            working += f" × {show(price)}{' a thousand' if 'segments' in parts else ''}"
            working += f", less {percent_off}%" if percent_off else ""
            if cents := to_cents(price * (100 - percent_off), number, 100 * per):
                quantity = Fraction(number, per) if per > 1 else number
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
    rating = take_all(account_id, timelines, records, period)
    return list(rating.charges()), rating.problems


def take_all(
    account_id: int, timelines: Sequence[Timeline], records: Mapping[int, Sequence[Record]], period: Period
) -> Rating:
    rating = Rating(account_id, period, [Meter(timeline) for timeline in timelines])
    start, end = period.start, period.end
    for meter in rating.meters:
        timeline = meter.timeline
        shared = any(tenure.account_id != account_id for tenure in timeline.tenures)
        for record in records.get(timeline.id, ()):
            if start <= record.day < end and not (shared and timeline.tenure_on(record.day).account_id != account_id):
                rating.take(meter, record)
    return rating
