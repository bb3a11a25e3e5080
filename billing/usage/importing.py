"""The importer for usage."""

from decimal import Decimal
from typing import IO, Any

from billing.models import UsageRecord, UsageSource
from billing.models.usage import QUANTITY_PLACES
from billing.usage.intake import Intake
from billing.usage.switches import CallFile, load_calls
from common import limits
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.problems import Findings
from common.tables.reader import Column, Table
from tariffs.dialing import international, without_spreadsheet_marks

WHAT_AND_WHEN = [
    Column("id", cells.reference, required=True),
    Column("service", cells.code, required=True),
    Column("started_at", cells.moment, required=True),
]
SECONDS = cells.whole(0, limits.MOST_SECONDS)
_MOST_QUANTITY = 10**9


def _quantity(cell: str, conventions: cells.Conventions) -> int | Decimal:
    """Read a quantity, to nine decimal places. A whole one is an `int`."""
    if len(cell) < 10 and cell.isascii() and cell.isdigit():  # Most are, and need none of the slow patterns.
        return int(cell)
    value = cells.number(cell, conventions)
    if not 0 <= value <= _MOST_QUANTITY:
        raise ValueError(f"{cell} is not a number from 0 to {_MOST_QUANTITY:,}.")
    value = round(value, QUANTITY_PLACES)
    return value if value % 1 else int(value)


def _number_called(cell: str, conventions: cells.Conventions) -> object:
    """Read a number as digits from the country code on. Anything else, such as a SIP address, is kept as it is."""
    if len(cell) <= 15 and cell.isascii() and cell.isdigit() and cell[0] != "0":
        return cell
    cell = without_spreadsheet_marks(cell)
    return international(cell) or cells.text(40)(cell, conventions)


def _load_usage(table: Table | CallFile, audit: Audit, source: UsageSource | None = None) -> Summary:
    if isinstance(table, CallFile):
        return load_calls(table)
    intake = Intake(table, compare=True)
    names = "id", "service", "started_at", "type", "seconds", "kbps", "zone", "quantity", "to"
    for batch in table.batches():
        intake.take(list(batch.sound_rows(*names)))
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
        Column("type", cells.slug, default="call"),
        Column("seconds", SECONDS, default=0),
        Column("kbps", cells.whole(0, 10**8)),
        Column("zone", cells.one_of(*UsageRecord.Zone.values), default="intra"),
        Column("quantity", _quantity, default=1, aliases=("qty",)),
        Column("to", _number_called, default=""),
    ],
    _load_usage,
    model=UsageRecord,
)
