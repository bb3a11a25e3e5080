"""The importer for outages."""

from collections import Counter
from datetime import UTC
from zoneinfo import ZoneInfo

from django.db import transaction

from billing.models import Outage
from billing.rating.credits import OutageFact, outage_units
from billing.usage.importing import SECONDS, WHAT_AND_WHEN
from billing.usage.service_lookup import local
from common import bulk
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Table
from orders import queries
from orders.models import BillingMark, Tenure
from tariffs import snapshot


@transaction.atomic
def save_outage(outage: Outage, audit: Audit) -> None:
    before = Outage.objects.filter(pk=outage.pk).first() if outage.pk else None
    outage.day = outage.started_at.astimezone(ZoneInfo(outage.service.offering.time_zone)).date()
    outage.save_by(audit)
    for each in filter(None, (before, outage)):
        owner = Tenure.objects.on(each.day).get(service=each.service_id).account_id
        BillingMark.objects.create(account_id=owner, since=each.day, cause=f"outage {each.reference}", in_arrears=True)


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
        *WHAT_AND_WHEN,
        Column("seconds", SECONDS, required=True),
        Column("cause", cells.one_of(*Outage.Cause.values), default="company"),
    ],
    _load_outages,
)
