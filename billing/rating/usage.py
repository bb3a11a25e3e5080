"""Rates one account's usage for one billing period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from billing.rating.meter import Meter, Record, Setup, unmetered_reason
from billing.rating.tally import PlanKey, Tally, included, is_on_plan, plan_key
from billing.rating.tally_pricing import tally_charges, to_show
from common.money import show, to_cents
from common.periods import DAYS_IN_MONTH, FOREVER, Period
from common.words import counted
from orders.charges.charge import Charge, Subject
from orders.pricing import NotPriced
from orders.timeline import Timeline
from tariffs.catalog import Rate
from tariffs.keys import Key, count
from tariffs.provisions.installation import units
from tariffs.provisions.metering import UsagePlan
from tariffs.provisions.termination import UsageCommitment
from tariffs.provisions.usage import BandwidthPlan, PacketUsage

SEGMENTS = 1000


def _divide_up(amount: int, unit: int) -> int:
    """Return how many whole units it takes to hold the amount."""
    return -(-amount // unit)


class Allowance(NamedTuple):
    """How much of the usage that a plan includes has been used in a period."""

    unit: str
    used: int | Decimal
    included: int | Decimal


class _Minimum(NamedTuple):
    """The calls that a service's contract commits it to in one billing period."""

    meter: Meter
    last_day: date
    """The last day of the period that the contract covers."""
    calls: int
    """Prorated to the days that the contract covers."""
    whole_month_calls: int


class _TieredCalls(NamedTuple):
    """Calls to be priced at a volume tier, whether they were made or fall short of a minimum."""

    meter: Meter
    day: date
    what: str
    number: int


@dataclass(slots=True)
class _UsageLine:
    """All of one service's usage at one price, which becomes one charge."""

    meter: Meter
    key: Key
    rate: Rate
    price: Decimal
    percent_off: Decimal
    counts: Counter[str]
    """By the words that the invoice uses for what was counted, such as "minutes"."""


@dataclass
class Rating:
    """Counts one account's usage in one billing period, and prices it.

    Pass each service's records to `take` in the order in which they were answered, and then call `charges` once.
    """

    account_id: int
    period: Period
    meters: Sequence[Meter]
    problems: dict[int, str] = field(default_factory=dict)
    """Why each record that cannot be rated was left out, by its id."""
    unmetered: dict[int, str] = field(default_factory=dict, kw_only=True)
    """Why no rule prices each call that is therefore free, by its id."""
    # These use plain tuples, since one is built for every record and a named one takes several times as long.
    _first_days: dict[tuple[Meter, Setup], date] = field(default_factory=dict)
    _counts: Counter[tuple[Meter, Key, date, str]] = field(default_factory=Counter)
    """What there is to charge for, by service, price, day and the words for what was counted."""
    _used: Counter[tuple[object, ...]] = field(default_factory=Counter)
    """The running total against each allowance."""
    _tiered: Counter[tuple[Meter, date]] = field(default_factory=Counter)
    """Calls whose price waits on the account's volume for the whole period."""
    _pooled: list[tuple[Record, Meter]] = field(default_factory=list)
    """Toll calls that may draw on a block of minutes which the account's services share."""
    _tallies: dict[PlanKey, Tally] = field(default_factory=dict)
    """The usage under each plan, for each service or pool."""
    _tally_for: dict[tuple[Meter, Setup, str], Tally] = field(default_factory=dict)
    """Where each type of record goes, so that a `PlanKey` need not be built for each."""

    def take(self, meter: Meter, record: Record) -> None:
        """Count one record, or note in `problems` why it cannot be rated."""
        setup = meter.rating_on(record.day)
        if isinstance(setup, str):
            self.problems[record.id] = setup
            return
        if problem := setup.problem(record.type, record.kbps, record.quantity, record.to):
            self.problems[record.id] = problem
            return
        if record.zone in setup.unmetered and record.type == "call":
            self.unmetered[record.id] = setup.unmetered[record.zone]
            return
        if record.type in setup.plans:
            self._tally(meter, setup, record.type).take(meter, setup, record)
            if record.type != "call":
                return
        # Days with one setup have the same prices, so they are counted together under the first.
        day = self._first_days.setdefault((meter, setup), record.day)
        for key in setup.per_use.get(record.type, ()):
            if record.zone != "outside" or (record.type, key) not in setup.local_only:
                self._counts[meter, key, day, f"{record.type}s"] += int(record.quantity)
        if record.type == "call":
            self._count_call(meter, setup, record, day)
        elif record.type == "packet" and setup.packet:
            self._count_packets(meter, setup, setup.packet, record, day)

    def _tally(self, meter: Meter, setup: Setup, kind: str) -> Tally:
        tally = self._tally_for.get((meter, setup, kind))
        if tally is None:
            key = plan_key(meter, setup.plans[kind].rule)
            tally = self._tallies.setdefault(key, Tally(key, meter.timeline.tariff))
            self._tally_for[meter, setup, kind] = tally
        return tally

    @cached_property
    def _meter_of(self) -> dict[int, Meter]:
        return {meter.timeline.id: meter for meter in self.meters}

    def _included(self, key: PlanKey) -> Fraction:
        meters = self.meters if key.service_id is None else [self._meter_of[key.service_id]]
        return included(key, self.account_id, meters, self.period)

    def _count_call(self, meter: Meter, setup: Setup, record: Record, day: date) -> None:
        if setup.bandwidth and setup.bandwidth.plan:
            self._count_by_bandwidth(meter, setup.bandwidth, record, day)
        if setup.package and record.zone != "outside":
            key, allowance = setup.package
            seconds = record.seconds * int(record.quantity)
            minutes = self._use_allowance((meter, key), seconds, allowance=allowance * 60, unit=60)
            self._counts[meter, key, day, "minutes over the allowance"] += minutes
        if setup.tiers:
            self._tiered[meter, day] += int(record.quantity)
        if setup.pool and record.zone == "outside":
            self._pooled.append((record, meter))

    def _use_allowance(self, tally: tuple[object, ...], amount: int, allowance: int, unit: int) -> int:
        """Add an amount to a running total, and return how many more whole units are now over the allowance.

        The period's excess is thus rounded up once, and not once for each record.
        """
        before = self._used[tally]
        self._used[tally] = after = before + amount
        return _divide_up(max(after - allowance, 0), unit) - _divide_up(max(before - allowance, 0), unit)

    def _count_by_bandwidth(self, meter: Meter, plan: BandwidthPlan, record: Record, day: date) -> None:
        minutes = max(1, _divide_up(record.seconds, 60)) * int(record.quantity)
        if plan.allowance:
            channels = (record.kbps or 0) // plan.channel_kbps
            self._used[meter, plan.code] += minutes * channels
            channel_minutes_over = max(self._used[meter, plan.code] - plan.allowance, 0)
            minutes = min(minutes, _divide_up(channel_minutes_over, channels))
        if minutes:
            what = "minutes over the allowance" if plan.allowance else "minutes"
            self._counts[meter, Key(plan.element, f"{plan.plan}/{record.kbps}/{record.zone}"), day, what] += minutes

    def _count_packets(self, meter: Meter, setup: Setup, rule: PacketUsage, record: Record, day: date) -> None:
        if not count(rule.no_setup_with, setup.holding):
            self._counts[meter, Key.parse(rule.setup), day, "set-ups"] += 1
        segments = int(record.quantity)
        if rule.whole_kilosegments:
            segments = SEGMENTS * self._use_allowance((meter, rule.code), segments, allowance=0, unit=SEGMENTS)
        self._counts[meter, Key.parse(rule.kilosegment), day, "segments"] += segments

    def _block_minutes(self, meter: Meter, day: date) -> int:
        """Return the minutes that the account's blocks in this service's offering add up to."""
        setup = meter.on(day)
        if not setup or not setup.pool:
            return 0
        pool, tariff = setup.pool, meter.timeline.tariff
        states = [other.timeline.on(day) for other in self.meters if other.timeline.tariff is tariff]
        minutes = 0
        for state in states:
            if not state or state.account_id != self.account_id:
                continue
            if not pool.only_with or count(pool.only_with, state.holding):
                minutes += units(pool.blocks, state.holding)
        return minutes

    def _settle_pools(self) -> None:
        """Draw toll calls from the shared blocks in order of day, and count the minutes that go over."""
        for record, meter in sorted(self._pooled, key=_day_of_call):
            setup = meter.on(record.day)
            if not setup or not setup.pool:
                continue
            block = self._block_minutes(meter, record.day)
            if not block:
                self.unmetered[record.id] = unmetered_reason(meter.timeline.tariff, "calls outside the area")
                continue
            seconds = record.seconds * int(record.quantity)
            minutes = self._use_allowance((meter.timeline.tariff.id,), seconds, allowance=block * 60, unit=60)
            self._counts[meter, Key.parse(setup.pool.element), record.day, "minutes over the block"] += minutes

    def _settle_tiers(self) -> None:
        """Count each offering's calls at the tier that their total reaches."""
        by_offering = defaultdict(list)
        for meter in self.meters:
            by_offering[meter.timeline.tariff.id].append(meter)
        for meters in by_offering.values():
            self._settle_tier(meters)

    def _settle_tier(self, meters: Sequence[Meter]) -> None:
        made = [
            _TieredCalls(meter, day, "calls", number)
            for (meter, day), number in self._tiered.items()
            if meter in meters
        ]
        minimums = [minimum for minimum in map(self._minimum, meters) if minimum]
        if not made and not minimums:
            return
        billed = made + _shortfalls(made, minimums)
        # A part of a period is billed fewer calls, but at the tier that the contract secures.
        secured = sum(minimum.whole_month_calls for minimum in minimums)
        total = max(sum(calls.number for calls in billed), secured)
        for calls in billed:
            setup = calls.meter.on(calls.day)
            if setup and setup.tiers:
                self._counts[calls.meter, setup.tiers.tier(total), calls.day, calls.what] += calls.number

    def _minimum(self, meter: Meter) -> _Minimum | None:
        """Return the calls that the service's contract requires in this period, if it requires any."""
        timeline = meter.timeline
        call_days, whole_month_calls, last_day = 0, 0, None
        for state in timeline.states_in(self.period):
            if state.term and state.term.minimum_calls and state.account_id == self.account_id:
                days = state.days.overlap(self.period)
                if days:
                    days = days.overlap(Period(timeline.bill_from, FOREVER))
                if days and timeline.tariff.rule(UsageCommitment, days.start):
                    whole_month_calls, last_day = state.term.minimum_calls, days.last_day
                    call_days += whole_month_calls * self.period.billed_days(days)
        if not last_day:
            return None
        return _Minimum(meter, last_day, calls=call_days // DAYS_IN_MONTH, whole_month_calls=whole_month_calls)

    def allowances(self, service_id: int, day: date) -> list[Allowance]:
        """Return how much the service has used of each allowance that it has on a day.

        Read `charges` first, since shared minutes are counted only then.
        """
        meter = self._meter_of[service_id]
        setup = meter.on(day)
        if not setup:
            return []
        allowances = []
        plan = setup.bandwidth
        if plan and plan.allowance:
            allowances.append(Allowance("channel minutes", self._used[meter, plan.code], plan.allowance))
        if setup.package:
            key, included = setup.package
            allowances.append(Allowance("minutes", _divide_up(self._used[meter, key], 60), included))
        if block := self._block_minutes(meter, day):
            seconds = self._used[(meter.timeline.tariff.id,)]
            allowances.append(Allowance("shared toll minutes", _divide_up(seconds, 60), block))
        for usage_plan in setup.plans.values():
            if allowance := self._plan_allowance(meter, usage_plan.rule):
                allowances.append(allowance)
        return allowances

    def _plan_allowance(self, meter: Meter, rule: UsagePlan) -> Allowance | None:
        key = plan_key(meter, rule)
        allowance = self._included(key)
        if not allowance:
            return None
        days = self._tallies[key].days() if key in self._tallies else []
        used = sum((use.amount for use in days), Fraction(0))
        unit = rule.unit_name(plural=True)
        return Allowance(f"shared {unit}" if rule.pooled else unit, to_show(used), to_show(allowance))

    def pool_charges(self, service_id: int) -> Iterator[Charge]:
        """Yield those of the account's `charges` that are for a pool in which this service has a part."""
        meter = self._meter_of[service_id]
        for key, tally in self._tallies.items():
            if key.service_id is None and is_on_plan(key, self.account_id, meter, self.period):
                yield from tally_charges(tally, self._included(key), self.period)

    def charges(self) -> Iterator[Charge]:
        """Yield one charge for each service or pool and each price, rounded once."""
        self._settle_pools()
        self._settle_tiers()
        for line in self._lines():
            if charge := _charge(line, self.period):
                yield charge
        for key, tally in self._tallies.items():
            yield from tally_charges(tally, self._included(key), self.period)

    def _lines(self) -> list[_UsageLine]:
        """Look up the price of all that was counted, and group it by service and price."""
        lines: dict[tuple[Meter, Key, Decimal, Decimal], _UsageLine] = {}
        for (meter, key, day, what), number in self._counts.items():
            setup, tariff = meter.on(day), meter.timeline.tariff
            if not number or not setup:
                continue
            rate = tariff.rate(key, setup.term_months, day)
            if not rate or rate.per_use is None:
                raise NotPriced(tariff, key, setup.term_months, day, "price per use")
            group = meter, key, rate.per_use, setup.percent_off
            line = lines.get(group)
            if line is None:
                line = _UsageLine(meter, key, rate, price=rate.per_use, percent_off=setup.percent_off, counts=Counter())
                lines[group] = line
            line.counts[what] += number
        return list(lines.values())


def _day_of_call(pooled: tuple[Record, Meter]) -> date:
    record, _meter = pooled
    return record.day


def _shortfalls(made: Sequence[_TieredCalls], minimums: Sequence[_Minimum]) -> list[_TieredCalls]:
    """Return the calls by which services miss their minimums. One service's extra calls make up for another's."""
    short = sum(minimum.calls for minimum in minimums) - sum(calls.number for calls in made)
    shortfalls = []
    for minimum in minimums:
        own_calls = sum(calls.number for calls in made if calls.meter is minimum.meter)
        missing = min(short, minimum.calls - own_calls)
        if missing > 0:
            what = "calls short of the contract's minimum"
            shortfalls.append(_TieredCalls(minimum.meter, minimum.last_day, what, missing))
            short -= missing
    return shortfalls


def _charge(line: _UsageLine, period: Period) -> Charge | None:
    """Return the charge for a line, unless it rounds to nothing."""
    number = line.counts.total()
    per = SEGMENTS if "segments" in line.counts else 1
    cents = to_cents(line.price * (100 - line.percent_off), number, 100 * per)
    if not cents:
        return None
    timeline = line.meter.timeline
    return Charge(
        Subject(timeline.id, period.start, "usage", line.key.element, line.key.variant),
        description=timeline.tariff.label(line.key),
        cents=cents,
        arithmetic=_arithmetic(line),
        paragraph=line.rate.paragraph,
        revision=line.rate.revision,
        units=Fraction(number, per) if per > 1 else number,
    )


def _count_in_words(number: int, what: str) -> str:
    """Return `2 minutes over the block` or `1 minute over the block`. `what` begins with a plural."""
    noun, space, rest = what.partition(" ")
    return f"{counted(number, noun.removesuffix('s'), noun)}{space}{rest}"


def _arithmetic(line: _UsageLine) -> str:
    """Write out a line's working, such as `1,200 minutes × $0.04, less 10%`."""
    working = " + ".join(_count_in_words(number, what) for what, number in line.counts.items())
    if len(line.counts) > 1:
        working = f"({working})"
    working += f" × {show(line.price)}"
    if "segments" in line.counts:
        working += " a thousand"
    if line.percent_off:
        working += f", less {line.percent_off}%"
    return working


def rate(
    account_id: int,
    timelines: Sequence[Timeline],
    records: Mapping[int, Sequence[Record]],
    period: Period,
    *,
    with_unmetered: bool = False,
) -> tuple[list[Charge], dict[int, str]]:
    """Return the period's usage charges, and the reason for each record that cannot be rated, by its id.

    `with_unmetered` adds a reason for each call that is free because no rule prices it.
    """
    if not any(timeline.id in records or _has_call_minimum(timeline) for timeline in timelines):
        return [], {}
    rating = take_all(account_id, timelines, records, period)
    charges = list(rating.charges())
    return charges, rating.problems | rating.unmetered if with_unmetered else rating.problems


def _has_call_minimum(timeline: Timeline) -> bool:
    """Say whether any of a service's terms has a minimum, which is owed even without records."""
    return any(term.minimum_calls for term in timeline.terms)


def take_all(
    account_id: int, timelines: Sequence[Timeline], records: Mapping[int, Sequence[Record]], period: Period
) -> Rating:
    """Return a `Rating` that has taken the period's records, for the days when the account owned each service."""
    rating = Rating(account_id, period, [Meter(timeline) for timeline in timelines])
    start, end = period.start, period.end
    for meter in rating.meters:
        timeline = meter.timeline
        had_other_owner = any(tenure.account_id != account_id for tenure in timeline.tenures)
        for record in records.get(timeline.id, ()):
            if not start <= record.day < end:
                continue
            if had_other_owner and timeline.tenure_on(record.day).account_id != account_id:
                continue
            rating.take(meter, record)
    return rating
