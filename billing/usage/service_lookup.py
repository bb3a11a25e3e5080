"""What taking in usage needs to know of each service, in little memory."""

from bisect import bisect_right
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from billing.rating.meter import Meter, Setup
from common import bulk
from common.periods import BEGINNING
from orders import queries
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.catalog import Tariff

MOST_SERVICES_KEPT = 200_000


class ServiceEntry(NamedTuple):
    """From each of `days` on, who holds a service, and how its usage is rated or why it cannot be."""

    id: int
    tariff: Tariff
    zone: ZoneInfo
    days: tuple[date, ...]
    accounts: tuple[int, ...]
    ratings: tuple[Setup | str, ...]

    def rating_on(self, day: date) -> Setup | str:
        return self.ratings[bisect_right(self.days, day) - 1]


class ServiceLookup(dict[str, ServiceEntry]):
    """By service code."""

    def load(self, codes: set[str]) -> None:
        if len(self) > MOST_SERVICES_KEPT:
            self.clear()
        for missing in bulk.chunks(codes.difference(self), 2000):
            for code, timeline in queries.timelines_by_code(snapshot.current(), missing).items():
                self[code] = _track(timeline)


def _track(timeline: Timeline) -> ServiceEntry:
    tariff, meter = timeline.tariff, Meter(timeline)
    changes = {BEGINNING, timeline.in_service, timeline.bill_from, *(state.days.end for state in timeline.states)}
    changes.update(tariff.change_days[tariff.era(timeline.bill_from) :], (fact.day for fact in timeline.tenures))
    days = tuple(sorted(changes))
    accounts = tuple([timeline.tenure_on(day).account_id for day in days])
    return ServiceEntry(
        timeline.id, tariff, ZoneInfo(tariff.time_zone), days, accounts, tuple(map(meter.rating_on, days))
    )


def local(moment: datetime, zone: ZoneInfo) -> datetime:
    """A time with no offset is the offering's local time."""
    return moment.astimezone(zone) if moment.tzinfo else datetime.combine(moment, moment.time(), zone)
