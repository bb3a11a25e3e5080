"""Reads a service's stored usage for a spending commitment, which may look back over a year or a whole term."""

from collections.abc import Mapping
from dataclasses import replace

from billing import queries
from billing.rating.charges_due import BillingInputs
from billing.rating.spending import usage_cents
from common.periods import Period, billing_period
from orders.queries import timelines_by_account
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.keys import Key
from tariffs.provisions.usage import PooledMinutes, VolumeTiers


class StoredUsage:
    """The `UsageReader` of every stored service. It is asked only as a commitment's time ends, or it is left."""

    def cents(self, timeline: Timeline, days: Period, cycle_day: int) -> Mapping[Key, int]:
        owner = timeline.tenure_on(days.last_day).account_id
        rated_with = [timeline, *_others_rated_with(timeline, owner)]
        since = {owner: billing_period(days.start, cycle_day).start}
        inputs = queries.with_usage({owner: BillingInputs(owner, rated_with)}, since, days.end)
        return usage_cents(timeline, rated_with, inputs[owner].usage, days, cycle_day)


def _others_rated_with(timeline: Timeline, account_id: int) -> list[Timeline]:
    """Return the account's other services whose calls can change the price of this one's."""
    tariff = timeline.tariff
    if not (tariff.has(VolumeTiers) or tariff.has(PooledMinutes)):
        return []
    held = timelines_by_account(snapshot.current(), [account_id], [tariff.id])[account_id]
    return [replace(other, tariff=tariff) for other in held if other.id != timeline.id]
