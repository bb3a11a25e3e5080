"""The importers for usage and outages."""

from collections import Counter
from datetime import UTC
from typing import IO, Any
from zoneinfo import ZoneInfo

from billing.models import Outage, UsageRecord, UsageSource
from billing.rating.credits import OutageFact, outage_units
from billing.usage.intake import Intake
from billing.usage.switches import CallFile, load_calls
from billing.usage.tracks import local
from common import bulk
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.problems import Findings
from common.tables.reader import Column, Table
from orders import queries
from orders.models import BillingMark
from tariffs import snapshot

_WHAT_AND_WHEN = [
    Column("id", cells.text(100), required=True),
    Column("service", cells.code, required=True),
    Column("started_at", cells.moment, required=True),
]
_SECONDS = cells.whole(0, 10**8)


def _load_usage(table: Table | CallFile, audit: Audit, source: UsageSource | None = None) -> Summary:
    if isinstance(table, CallFile):
        return load_calls(table)
    intake = Intake(table, compare=True)
    for batch in table.batches():
        intake.take(
            [
                (*row, "")
                for row in batch.sound_rows(
                    "id", "service", "started_at", "type", "seconds", "kbps", "zone", "quantity"
                )
            ]
        )
    return intake.finish()


class _UsageImporter(Importer):
    def open(self, file: IO[bytes], day_first: bool, options: dict[str, Any]) -> Findings:
        source = options.get("source")
        return CallFile(file, source, day_first) if source else super().open(file, day_first, options)


USAGE = _UsageImporter(
    "usage",
    [
        *_WHAT_AND_WHEN,
        Column("type", cells.one_of(*UsageRecord.Type.values), default="call"),
        Column("seconds", _SECONDS, default=0),
        Column("kbps", cells.whole(0, 10**8)),
        Column("zone", cells.one_of(*UsageRecord.Zone.values), default="intra"),
        Column("quantity", cells.whole(0, 10**9), default=1, aliases=("qty",)),
    ],
    _load_usage,
)


def _load_outages(table: Table, audit: Audit) -> Summary:
    fields = ("reference", "service", "started_at", "day", "seconds", "cause")
    counts = Counter({"stored": 0, "already known": 0})
    for rows in bulk.chunks((row for row in table if row.sound), 2000):
        timelines = queries.timelines_by_code(snapshot.current(), {row["service"] for row in rows})
        stored = Outage.objects.filter(reference__among=[row["id"] for row in rows])
        known, new, marks = {each[0]: each for each in stored.values_list(*fields)}, [], set()
        for row in rows:
            if not (timeline := timelines.get(row["service"])):
                table.complain(row, "service", f"There is no service {row['service']}.")
                continue
            moment = local(row["started_at"], ZoneInfo(timeline.tariff.time_zone))
            started_at, day = moment.astimezone(UTC), moment.date()
            entry = row["id"], timeline.id, started_at, day, row["seconds"], row["cause"]
            if (twin := known.setdefault(row["id"], entry)) is entry:
                new.append(entry)
                marks.add((timeline.tenure_on(day).account_id, day, "a late outage report", True))
                earns = outage_units(timeline, OutageFact(day, started_at, row["seconds"], row["cause"]))
                counts[
                    "stored" if earns else "stored, but earning no credit by its length, cause, day or offering"
                ] += 1
            elif twin != entry:
                table.complain(row, "id", f"{row['id']} is known, with other values.")
            else:
                counts["already known"] += 1
        bulk.create(Outage, fields, new, audit)
        bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], marks)
    table.raise_problems()
    return Summary({"rows": counts.total(), **counts})


OUTAGES = Importer(
    "outages",
    [
        *_WHAT_AND_WHEN,
        Column("seconds", _SECONDS, required=True),
        Column("cause", cells.one_of(*Outage.Cause.values), default="company"),
    ],
    _load_outages,
)
