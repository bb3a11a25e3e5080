"""The months of a trial, and the usage and outages that happen in them."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from billing.rating.credits import OutageFact
from billing.rating.meter import Record
from common.periods import Period, add_months
from tariffs.trials.spec import Trial, TrialOutage, TrialUsage

_BETWEEN_OUTAGES = timedelta(hours=1)


def period_of(trial: Trial, month: int) -> Period:
    """Return the billing period of one of a trial's months, which are counted from 1."""
    start = add_months(trial.start.replace(day=1), month - 1)
    return Period(start, add_months(start, 1))


def month_of(trial: Trial, day: date) -> int:
    """Return the number of the trial's month that holds a day."""
    return 12 * (day.year - trial.start.year) + day.month - trial.start.month + 1


def days_served(trial: Trial, months: int, left_on: date | None) -> dict[int, date]:
    """Return the first day of service in each of the first `months` months that has one, by the month's number."""
    days = {month: max(period_of(trial, month).start, trial.start) for month in range(1, months + 1)}
    return {month: day for month, day in days.items() if not left_on or day < left_on}


def months_named(trial: Trial) -> set[int]:
    """Return the months that the trial's usage and outages name by number."""
    return set().union(*(row.months for row in trial.usage), *(row.months for row in trial.outages))


def _happens(row: TrialUsage | TrialOutage, month: int) -> bool:
    return not row.months or month in row.months


def usage(trial: Trial, served: Mapping[int, date]) -> list[Record]:
    """Return the usage records in order of day. A month's usage is all on its first day of service."""
    records: list[Record] = []
    for month, day in served.items():
        for row in trial.usage:
            if _happens(row, month):
                records.append(_record(len(records) + 1, day, row))
    return records


def _record(number: int, day: date, row: TrialUsage) -> Record:
    quantity = int(row.quantity) if row.quantity % 1 == 0 else row.quantity
    return Record(number, day, row.type, row.seconds, row.kbps, row.zone, quantity, row.to)


def outages(trial: Trial, served: Mapping[int, date], time_zone: str) -> list[OutageFact]:
    """Return the outages. A month's first begins with its first day of service, and any others follow one by one."""
    zone, facts = ZoneInfo(time_zone), []
    for month, day in served.items():
        moment = datetime.combine(day, time.min, zone).astimezone(UTC)
        for row in trial.outages:
            if _happens(row, month):
                facts.append(OutageFact(moment.astimezone(zone).date(), moment, row.seconds, "company"))
                moment += timedelta(seconds=row.seconds) + _BETWEEN_OUTAGES
    return facts
