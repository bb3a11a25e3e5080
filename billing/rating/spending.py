"""What a service's usage has cost over any run of days, which is what a spending commitment counts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from billing.rating import usage
from billing.rating.meter import Record
from common.periods import Period, billing_periods
from orders.timeline import Timeline
from tariffs.keys import Key


@dataclass(frozen=True)
class KnownUsage:
    """A `UsageReader` over one service's records, in the order in which they were made."""

    records: Sequence[Record]

    def cents(self, timeline: Timeline, days: Period, cycle_day: int) -> Mapping[Key, int]:
        return usage_cents(timeline, [timeline], {timeline.id: self.records}, days, cycle_day)


def usage_cents(
    timeline: Timeline,
    rated_with: Sequence[Timeline],
    records: Mapping[int, Sequence[Record]],
    days: Period,
    cycle_day: int,
) -> Counter[Key]:
    """Return the usage charges of one of the services in `rated_with`, by what is charged for.

    Allowances and tiers go by the billing period. So where the days begin within one, they cost what that period has
    come to by their end, less what it had come to by their start.
    """
    cents: Counter[Key] = Counter()
    for period in billing_periods(days.start, days.last_day, cycle_day):
        cents.update(_charged_before(timeline, rated_with, records, period, min(days.end, period.end)))
        if period.start < days.start:
            cents.subtract(_charged_before(timeline, rated_with, records, period, days.start))
    return cents


def _charged_before(
    timeline: Timeline,
    rated_with: Sequence[Timeline],
    records: Mapping[int, Sequence[Record]],
    period: Period,
    end: date,
) -> Counter[Key]:
    so_far = {pk: [record for record in own if period.start <= record.day < end] for pk, own in records.items()}
    cents: Counter[Key] = Counter()
    for owner in {tenure.account_id for tenure in timeline.tenures}:
        charges, _unrated = usage.rate(owner, rated_with, so_far, period)
        for charge in charges:
            if charge.subject.service_id == timeline.id:
                cents[Key(charge.subject.element, charge.subject.variant)] += charge.cents
    return cents
