"""What taking in usage needs to know of each service, in little memory."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from billing.models import UsageRecord
from billing.rating.meter import Meter, Setup
from common import bulk
from common.periods import BEGINNING
from orders import queries
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.catalog import Tariff
from tariffs.plans import metered_types
from tariffs.provisions.metering import MeteredQuantity, TimedCalls, UsagePlan
from tariffs.provisions.usage import OutageCredit, UsageRule

MOST_SERVICES_KEPT = 200_000

_STANDARD = dict.fromkeys(UsageRecord.Type.values, False)


class ServiceEntry(NamedTuple):
    """Who holds a service over time, and how its usage is rated.

    `accounts` and `ratings` have a value for each of `days`, which holds from that day until the next.
    """

    id: int
    tariff: Tariff
    zone: ZoneInfo
    days: tuple[date, ...]
    accounts: tuple[int, ...]
    ratings: tuple[Setup | str, ...]
    types: Mapping[str, bool] = _STANDARD
    """The types of usage that its tariff knows, each with whether its quantity may have decimals."""
    ignores_calls: bool = False
    """Whether its tariff has usage plans, and no rule that could charge for a plain call."""
    meters_plain_calls: bool = True
    """Whether its tariff has ever had a rule that could charge for a plain call."""
    has_plan_for_calls: bool = False
    """Whether one of those rules is a usage plan."""

    def may_time(self, kind: str, zone: str) -> bool:
        """Say whether a record's price depends on its length, on some day or under some plan of the tariff."""
        if isinstance(metered_types(self.tariff).get(kind), TimedCalls):
            return True
        return any(isinstance(rating, Setup) and rating.times(kind, zone) for rating in self.ratings)

    def rating_on(self, day: date) -> Setup | str:
        """Return the setup by which the day's records are rated, or the reason why none can be."""
        return self.ratings[bisect_right(self.days, day) - 1]


class ServiceLookup(dict[str, ServiceEntry]):
    """The services that an import has met so far, by code."""

    def load(self, codes: set[str]) -> None:
        """Read those of these services that are not here yet. A code that no service has is left out."""
        if len(self) > MOST_SERVICES_KEPT:
            self.clear()
        for missing in bulk.chunks(codes.difference(self), 2000):
            for code, timeline in queries.timelines_by_code(snapshot.current(), missing).items():
                self[code] = _entry(timeline)


def _entry(timeline: Timeline) -> ServiceEntry:
    tariff = timeline.tariff
    changes = {BEGINNING, timeline.in_service, timeline.bill_from}
    changes.update(state.days.end for state in timeline.states)
    changes.update(tariff.change_days[tariff.era(timeline.bill_from) :])
    changes.update(tenure.day for tenure in timeline.tenures)
    days = tuple(sorted(changes))
    accounts = tuple([timeline.tenure_on(day).account_id for day in days])
    ratings = tuple(map(Meter(timeline).rating_on, days))
    of_tariff = tariff.remember("types of usage", lambda: _types(tariff))
    return ServiceEntry(timeline.id, tariff, ZoneInfo(tariff.time_zone), days, accounts, ratings, *of_tariff)


def _types(tariff: Tariff) -> tuple[dict[str, bool], bool, bool, bool]:
    """Return the fields of a `ServiceEntry` from `types` on, which are the same for all of a tariff's services."""
    plans = metered_types(tariff)
    rules = [rule for day in tariff.provision_days for rule in tariff.rules(UsageRule, day)]
    meters_plain_calls = "call" in plans or not all(isinstance(rule, UsagePlan | OutageCredit) for rule in rules)
    types = _STANDARD | {name: isinstance(plan, MeteredQuantity) for name, plan in plans.items()}
    return types, bool(plans) and not meters_plain_calls, meters_plain_calls, "call" in plans


def local(moment: datetime, zone: ZoneInfo) -> datetime:
    """Return a time in the given zone. One with no offset is taken to be in that zone already."""
    return moment.astimezone(zone) if moment.tzinfo else datetime.combine(moment, moment.time(), zone)
