"""The types of usage that a tariff charges for, and what a record of each must say."""

from datetime import date

from tariffs.catalog import Tariff
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck, TimedCalls, UsagePlan
from tariffs.provisions.usage import BandwidthPlan, MeasuredMinutes, PacketUsage, PerUse, PooledMinutes, VolumeTiers


def metered_types(tariff: Tariff, day: date) -> dict[str, set[str]]:
    """Return each type of usage that is metered on a day, with the fields besides `quantity` that it needs."""
    types: dict[str, set[str]] = {}
    for rule in tariff.rules(Rule, day):
        if metered := _metered_by(rule):
            name, fields = metered
            types.setdefault(name, set()).update(fields)
    return types


def _metered_by(rule: Rule) -> tuple[str, set[str]] | None:
    match rule:
        case RateDeck():
            return rule.type, {"seconds", "to"}
        case TimedCalls():
            return rule.type, {"seconds"}
        case UsagePlan():
            return rule.type, set()
        case BandwidthPlan():
            return "call", {"seconds", "kbps", "zone"}
        case MeasuredMinutes() | PooledMinutes():
            return "call", {"seconds", "zone"}
        case PerUse():
            return rule.counts, {"zone"} if rule.local_only else set()
        case VolumeTiers():
            return "call", set()
        case PacketUsage():
            return "packet", set()
    return None
