"""Saves and imports outages, and marks their accounts for billing."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from billing.models import Outage
from billing.rating.credits import OutageFact, counts_toward_a_table, first_day_affected, outage_units
from billing.usage.importing import SECONDS
from billing.usage.service_lookup import local
from common import bulk
from common.history import Audit
from common.leading_zeros import stored_twins, twin_cause
from common.tables import cells
from common.tables.columns import numbered
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Row, Table
from orders import queries
from orders.columns import SERVICE
from orders.models import BillingMark
from orders.timeline import Timeline
from tariffs import snapshot

_CLOCKS_DIFFER_BY = timedelta(minutes=5)


class _OutageRow(NamedTuple):
    """An outage as it is stored. Each value is named for its field of `Outage`."""

    reference: str
    service: int
    started_at: datetime
    day: date
    seconds: int
    cause: str


def not_yet_over(started_at: datetime, seconds: int, now: datetime) -> tuple[str, str] | None:
    """Return the field at fault and the cause, if an outage would earn credit for time that is still to come."""
    passed = now + _CLOCKS_DIFFER_BY - started_at
    if passed < timedelta(0):
        return "started_at", "An outage cannot start in the future."
    if passed < timedelta(seconds=seconds):
        return "seconds", "An outage cannot end in the future. Record it once it is over."
    return None


@transaction.atomic
def save_outage(outage: Outage, audit: Audit) -> None:
    """Save an outage, and have billing look again at its day, and at the day that it had before any edit."""
    before = Outage.objects.filter(pk=outage.pk).first() if outage.pk else None
    outage.day = outage.started_at.astimezone(ZoneInfo(outage.service.offering.time_zone)).date()
    outage.save_by(audit)
    if before:
        _mark_for_billing(before)
    _mark_for_billing(outage)


def _mark_for_billing(outage: Outage) -> None:
    timeline = queries.timelines(snapshot.current(), [outage.service_id]).get(outage.service_id)
    if not timeline:  # Its service's import was undone.
        return
    for account_id, since in accounts_affected(timeline, outage.started_at):
        BillingMark.objects.create(
            account_id=account_id, since=since, cause=f"outage {outage.reference}", in_arrears=True
        )


def accounts_affected(timeline: Timeline, started_at: datetime) -> Iterator[tuple[int, date]]:
    """Yield each account whose credits a ticket can change, with the first day that it can change.

    Later owners are among them, since the ticket may be part of an outage that runs past a transfer.
    """
    since = first_day_affected(timeline.tariff, started_at)
    yield timeline.tenure_on(since).account_id, since
    yield from ((tenure.account_id, tenure.day) for tenure in timeline.tenures if tenure.day > since)


def _load_outages(table: Table, audit: Audit) -> Summary:
    counts, now = Counter({"stored": 0, "already known": 0}), timezone.now()
    twins = stored_twins(Outage.objects.all(), table.last_lines("id"), "reference")
    for rows in bulk.chunks((row for row in table if row.sound), 2000):
        timelines = queries.timelines_by_code(snapshot.current(), {row["service"] for row in rows})
        stored = Outage.objects.filter(reference__among=[row["id"] for row in rows]).values_list(*_OutageRow._fields)
        known = {outage.reference: outage for outage in map(_OutageRow._make, stored)}
        new = []
        marks = set()
        for row in rows:
            timeline = timelines.get(row["service"])
            if not timeline:
                table.complain(row, "service", f"There is no service {row['service']}.")
                continue
            if row["id"] in twins and _is_ticket_of(twins[row["id"]], timeline):
                table.complain(row, "id", twin_cause(row["id"], twins[row["id"]]))
                continue
            outage = _outage_row(row, timeline)
            earlier = known.get(outage.reference)
            if earlier is None and (fault := not_yet_over(outage.started_at, outage.seconds, now)):
                table.complain(row, *fault)
            elif earlier is None:
                known[outage.reference] = outage
                new.append(outage)
                for account_id, since in accounts_affected(timeline, outage.started_at):
                    marks.add((account_id, since, "a late outage report", True))
                counts[_outcome(outage, timeline)] += 1
            elif earlier != outage:
                table.complain(row, "id", f"{outage.reference} is known, with other values.")
            else:
                counts["already known"] += 1
        bulk.create(Outage, [*_OutageRow._fields, "stored_by"], [(*row, table.import_id) for row in new], audit)
        bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], marks)
    table.raise_problems()
    return Summary({"rows": counts.total(), **counts})


def _is_ticket_of(reference: str, timeline: Timeline) -> bool:
    return Outage.objects.filter(reference=reference, service=timeline.id).exists()


def _outage_row(row: Row, timeline: Timeline) -> _OutageRow:
    moment = local(row["started_at"], ZoneInfo(timeline.tariff.time_zone))
    # By position, since this runs for every row and keywords are slower.
    return _OutageRow(row["id"], timeline.id, moment.astimezone(UTC), moment.date(), row["seconds"], row["cause"])


def _outcome(outage: _OutageRow, timeline: Timeline) -> str:
    """Return the words under which the import's summary counts a new outage."""
    fact = OutageFact(outage.day, outage.started_at, outage.seconds, outage.cause)
    if outage_units(timeline, fact) or counts_toward_a_table(timeline, fact):
        return "stored"
    return "stored, but earning no credit by its length, cause, day or offering"


OUTAGES = Importer(
    "outages",
    [
        Column(
            "id",
            cells.reference,
            required=True,
            other_names=(*numbered("ticket", "outage", "incident", "case"), "ticket", "trouble_ticket"),
            last_resorts=("reference",),
        ),
        SERVICE,
        Column(
            "started_at",
            cells.moment,
            required=True,
            other_names=("start", "started", "start_time", "outage_start", "down_at", "down_since"),
            last_resorts=("reported_at", "opened_at", "opened"),
        ),
        # A plain "duration" is left out, since ticket systems count in minutes or hours as often as in seconds.
        Column(
            "seconds",
            SECONDS,
            required=True,
            other_names=("duration_seconds", "duration_secs", "duration_sec", "downtime_seconds", "outage_seconds"),
        ),
        Column(
            "cause",
            cells.one_of(*Outage.Cause.values),
            default="company",
            other_names=("outage_cause", "cause_code", "root_cause"),
            cautious=True,
        ),
    ],
    _load_outages,
    model=Outage,
)
