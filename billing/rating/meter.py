"""What a service's usage is measured against on each day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import FOREVER
from orders.timeline import State, Timeline
from tariffs.catalog import Tariff
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.usage import BandwidthPlan, MeasuredMinutes, PacketUsage, PerUse, PooledMinutes, VolumeTiers

OUTSIDE = "the day is outside the service"


class Record(NamedTuple):
    id: int
    day: date
    type: str
    seconds: int
    kbps: int | None
    zone: str
    quantity: int


@dataclass(frozen=True, slots=True, eq=False)
class Setup:
    """Shared by every service and day that have the same items, term, discounts and prices."""

    holding: Holding
    term_months: int
    percent_off: Decimal
    bandwidth: BandwidthPlan | None
    widest_kbps: int
    package: tuple[Key, int] | None
    """The measured package, with its allowance in minutes."""
    per_use: dict[str, list[Key]]
    packet: PacketUsage | None
    tiers: VolumeTiers | None
    pool: PooledMinutes | None

    def problem(self, kind: str, kbps: int | None) -> str:
        """Why a record cannot be rated, or nothing."""
        if kind == "call" and self.bandwidth:
            if not kbps or kbps % self.bandwidth.channel_kbps:
                return "the bandwidth is missing, or is not a whole number of channels"
            if kbps > self.widest_kbps:
                return "the links cannot carry this bandwidth"
        elif (kind == "packet" and not self.packet) or (kind == "trace" and not self.per_use["trace"]):
            return f"the service has no {kind} feature"
        return ""


class Meter:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._last: tuple[date, date, Setup | None] = FOREVER, FOREVER, None

    def on(self, day: date) -> Setup | None:
        start, end, setup = self._last
        if start <= day < end:
            return setup
        if not (state := self.timeline.on(day)):
            return None
        tariff = self.timeline.tariff
        era = tariff.era(day)
        question = "meter", era, state.term_months, state.percent_off_everything, *state.holding.items()
        setup = tariff.remember(question, lambda: _setup(tariff, state, day))
        self._last = day, min((state.days.end, *tariff.change_days[era : era + 1])), setup
        return setup

    def rating_on(self, day: date) -> Setup | str:
        """How the day's records are rated, or why none can be."""
        if day < self.timeline.bill_from:
            return "the day is before billing began here" if self.timeline.on(day) else OUTSIDE
        return self.on(day) or OUTSIDE


def _setup(tariff: Tariff, state: State, day: date) -> Setup:
    held = state.holding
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
        holding=held,
        term_months=state.term_months,
        percent_off=state.percent_off_everything,
        bandwidth=plan,
        widest_kbps=max(widths, default=0),
        package=packages[0] if packages else None,
        per_use=per_use,
        packet=next((rule for rule in tariff.rules(PacketUsage, day) if count(rule.only_with, held)), None),
        tiers=tariff.rule(VolumeTiers, day),
        pool=tariff.rule(PooledMinutes, day),
    )
