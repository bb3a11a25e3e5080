"""What a service's usage is measured against on each day."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import FOREVER
from orders.timeline import State, Timeline
from tariffs.catalog import Tariff
from tariffs.keys import Holding, Key, count, selects
from tariffs.plans import Plan, plans_for
from tariffs.provisions.metering import STANDARD_TYPES
from tariffs.provisions.usage import BandwidthPlan, MeasuredMinutes, PacketUsage, PerUse, PooledMinutes, VolumeTiers

OUTSIDE = "the day is outside the service"
UNMETERED = "the service meters no "
"""How the reason begins for a call that no rule prices. That may be right, as under a flat rate."""


class Record(NamedTuple):
    """One call, packet session or trace, or `quantity` of them that are alike; or an amount of some other usage."""

    id: int
    day: date
    type: str
    seconds: int
    kbps: int | None
    zone: str
    quantity: int | Decimal
    """For a type that is not counted in calls, how much was used, or one sample's value. It may have decimals."""
    to: str = ""
    """The number that was called, as digits from the country code on."""


@dataclass(frozen=True, slots=True, eq=False)
class Setup:
    """The usage rules that apply to a service on a day.

    One is shared by every service and day that have the same items, term, discounts and prices.
    """

    holding: Holding
    term_months: int
    """The length of term whose prices apply."""
    percent_off: Decimal
    bandwidth: BandwidthPlan | None
    widest_kbps: int
    package: tuple[Key, int] | None
    """The measured package, with its allowance in minutes."""
    per_use: dict[str, list[Key]]
    packet: PacketUsage | None
    tiers: VolumeTiers | None
    pool: PooledMinutes | None
    local_only: frozenset[tuple[str, Key]] = frozenset()
    """The types of record and keys in `per_use` that are not charged outside the local area."""
    plans: dict[str, Plan] = field(default_factory=dict)
    """By the type of usage that each one rates."""
    unmetered: dict[str, str] = field(default_factory=dict)
    """For each zone in which no rule prices a plain call, the reason to give staff."""

    def times(self, kind: str, zone: str) -> bool:
        """Say whether the price of a record depends on its length."""
        if kind in self.plans and self.plans[kind].calls:
            return True
        if kind != "call":
            return False
        if self.bandwidth and self.bandwidth.plan:
            return True
        return bool(self.pool if zone == "outside" else self.package)

    def problem(self, kind: str, kbps: int | None, quantity: int | Decimal = 1, to: str = "") -> str:
        """Return why a record cannot be rated, or an empty string if it can."""
        if kind in self.plans:
            if problem := self.plans[kind].problem(quantity, to):
                return problem
        elif kind not in STANDARD_TYPES:
            return f"the service has no plan for {kind}"
        if kind == "call" and self.bandwidth:
            if not kbps or kbps % self.bandwidth.channel_kbps:
                return "the bandwidth is missing, or is not a whole number of channels"
            if kbps > self.widest_kbps:
                return "the links cannot carry this bandwidth"
        elif (kind == "packet" and not self.packet) or (kind == "trace" and not self.per_use["trace"]):
            return f"the service has no {kind} feature"
        return ""


class Meter:
    """Finds one service's `Setup` for any day."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        # Records come in order, so the last answer is kept, with the day it starts and the day it stops holding.
        self._last: tuple[date, date, Setup | None] = FOREVER, FOREVER, None

    def on(self, day: date) -> Setup | None:
        """Return the day's setup, or None if the day is outside the service."""
        start, end, setup = self._last
        if start <= day < end:
            return setup
        if not (state := self.timeline.on(day)):
            return None
        tariff = self.timeline.tariff
        era = tariff.era(day)
        question = "meter", era, state.price_months, state.percent_off_everything, *state.holding.items()
        setup = tariff.remember(question, lambda: _setup(tariff, state, day))
        end = state.days.end
        if era < len(tariff.change_days):
            end = min(end, tariff.change_days[era])
        self._last = day, end, setup
        return setup

    def rating_on(self, day: date) -> Setup | str:
        """Return the setup by which the day's records are rated, or the reason why none can be."""
        if day < self.timeline.bill_from:
            return "the day is before billing began here" if self.timeline.on(day) else OUTSIDE
        return self.on(day) or OUTSIDE


def _setup(tariff: Tariff, state: State, day: date) -> Setup:
    held = state.holding
    plan = next((rule for rule in tariff.rules(BandwidthPlan, day) if count(rule.only_with, held)), None)
    per_use: dict[str, list[Key]] = {"call": [], "trace": []}
    local_only: set[tuple[str, Key]] = set()
    for rule in tariff.rules(PerUse, day):
        keys = [key for key in held if selects((rule.element,), key)]
        per_use[rule.counts] += keys
        if rule.local_only:
            local_only.update((rule.counts, key) for key in keys)
    setup = Setup(
        holding=held,
        term_months=state.price_months,
        percent_off=state.percent_off_everything,
        bandwidth=plan,
        widest_kbps=_widest_kbps(plan, held) if plan else 0,
        package=_measured_package(tariff, held, day),
        per_use=per_use,
        packet=next((rule for rule in tariff.rules(PacketUsage, day) if count(rule.only_with, held)), None),
        tiers=tariff.rule(VolumeTiers, day),
        pool=tariff.rule(PooledMinutes, day),
        local_only=frozenset(local_only),
        plans=plans_for(tariff, held, state.price_months, day),
    )
    return replace(setup, unmetered=_unmetered(setup, tariff))


def _unmetered(setup: Setup, tariff: Tariff) -> dict[str, str]:
    if setup.bandwidth or setup.tiers or "call" in setup.plans:
        return {}
    counted = setup.per_use["call"]
    meters_local = setup.package or counted
    meters_outside = setup.pool or any(("call", key) not in setup.local_only for key in counted)
    if meters_local:
        return {} if meters_outside else {"outside": unmetered_reason(tariff, "calls outside the area")}
    if meters_outside:
        return {"intra": unmetered_reason(tariff, "local calls")}
    return dict.fromkeys(["intra", "outside"], unmetered_reason(tariff, "calls"))


def unmetered_reason(tariff: Tariff, calls: str) -> str:
    """Return the reason for calls that no rule prices. It names the offering, so that staff judge each one apart."""
    return f"{UNMETERED}{calls} ({tariff.code})"


def _widest_kbps(plan: BandwidthPlan, held: Holding) -> int:
    """Return the bandwidth of the widest call that the service's links can carry."""
    widths = [channels * plan.channel_kbps for link, channels in plan.widest_call.items() if count((link,), held)]
    return max(widths, default=0)


def _measured_package(tariff: Tariff, held: Holding, day: date) -> tuple[Key, int] | None:
    """Return the first measured package that the service holds, with its allowance in minutes."""
    for rule in tariff.rules(MeasuredMinutes, day):
        for selector, minutes in rule.allowances.items():
            for key in held:
                if selects((selector,), key):
                    return key, minutes
    return None
