"""The importer for usage."""

from typing import IO, Any

from billing.models import UsageRecord, UsageSource
from billing.usage.intake import Intake
from billing.usage.switches import CallFile, load_calls
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.problems import Findings
from common.tables.reader import Column, Table

WHAT_AND_WHEN = [
    Column("id", cells.text(100), required=True),
    Column("service", cells.code, required=True),
    Column("started_at", cells.moment, required=True),
]
SECONDS = cells.whole(0, 10**8)


def _load_usage(table: Table | CallFile, audit: Audit, source: UsageSource | None = None) -> Summary:
    if isinstance(table, CallFile):
        return load_calls(table)
    intake = Intake(table, compare=True)
    other_number = ("",)  # Only a switch's own file has one.
    for batch in table.batches():
        rows = batch.sound_rows("id", "service", "started_at", "type", "seconds", "kbps", "zone", "quantity")
        intake.take([row + other_number for row in rows])
    return intake.finish()


class _UsageImporter(Importer):
    """Reads a file as a switch writes it if a source is given, and otherwise as a table with a header."""

    def open(self, file: IO[bytes], day_first: bool, options: dict[str, Any]) -> Findings:
        source = options.get("source")
        return CallFile(file, source, day_first) if source else super().open(file, day_first, options)


USAGE = _UsageImporter(
    "usage",
    [
        *WHAT_AND_WHEN,
        Column("type", cells.one_of(*UsageRecord.Type.values), default="call"),
        Column("seconds", SECONDS, default=0),
        Column("kbps", cells.whole(0, 10**8)),
        Column("zone", cells.one_of(*UsageRecord.Zone.values), default="intra"),
        Column("quantity", cells.whole(0, 10**9), default=1, aliases=("qty",)),
    ],
    _load_usage,
)
