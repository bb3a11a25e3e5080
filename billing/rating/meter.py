"""What a service's usage is measured against on each day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from orders.timeline import State, Timeline
from tariffs.keys import Key, count, selects
from tariffs.provisions.usage import BandwidthPlan, MeasuredMinutes, PacketUsage, PerUse, PooledMinutes, VolumeTiers


class Record(NamedTuple):
    id: int
    day: date
    type: str
    seconds: int
    kbps: int | None
    zone: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Setup:
    state: State
    percent_off: Decimal
    bandwidth: BandwidthPlan | None
    widest_kbps: int
    package: tuple[Key, int] | None
    """The measured package, with its allowance in minutes."""
    per_use: dict[str, list[Key]]
    packet: PacketUsage | None
    tiers: VolumeTiers | None
    pool: PooledMinutes | None


class Meter:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._days: dict[date, Setup | None] = {}

    def on(self, day: date) -> Setup | None:
        if day not in self._days:
            state = self.timeline.on(day)
            self._days[day] = self._setup(state, day) if state else None
        return self._days[day]

    def _setup(self, state: State, day: date) -> Setup:
        tariff, held = self.timeline.tariff, state.holding
        plan = next((rule for rule in tariff.rules(BandwidthPlan, day) if count(rule.only_with, held)), None)
        widths = (
            [channels * plan.channel_kbps for link, channels in plan.widest_call.items() if count((link,), held)]
            if plan
            else []
        )
        packages = [
            (key, minutes)
            for rule in tariff.rules(MeasuredMinutes, day)
            for selector, minutes in rule.allowances.items()
            for key in held
            if selects((selector,), key)
        ]
        per_use: dict[str, list[Key]] = {"call": [], "trace": []}
        for rule in tariff.rules(PerUse, day):
            per_use[rule.counts] += [key for key in held if selects((rule.element,), key)]
        return Setup(
            state=state,
            percent_off=state.percent_off_everything,
            bandwidth=plan,
            widest_kbps=max(widths, default=0),
            package=packages[0] if packages else None,
            per_use=per_use,
            packet=next((rule for rule in tariff.rules(PacketUsage, day) if count(rule.only_with, held)), None),
            tiers=tariff.rule(VolumeTiers, day),
            pool=tariff.rule(PooledMinutes, day),
        )

    def problem(self, day: date, kind: str, kbps: int | None) -> str:
        """Why a record cannot be rated, or nothing."""
        setup = self.on(day)
        if not setup:
            return "the day is outside the service"
        if day < self.timeline.bill_from:
            return "the day is before billing began here"
        if kind == "call" and setup.bandwidth:
            if not kbps or kbps % setup.bandwidth.channel_kbps:
                return "the bandwidth is missing, or is not a whole number of channels"
            if kbps > setup.widest_kbps:
                return "the links cannot carry this bandwidth"
        elif (kind == "packet" and not setup.packet) or (kind == "trace" and not setup.per_use["trace"]):
            return f"the service has no {kind} feature"
        return ""
