"""The importer for usage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import IO, Any

from billing.models import UsageRecord, UsageSource
from billing.models.usage import QUANTITY_PLACES
from billing.usage._lost_zeros import LostZeros
from billing.usage._recognizing import refuse_a_switchs_file
from billing.usage.calls import load_calls
from billing.usage.intake import Entry, Intake
from billing.usage.other_switches import (
    CALL_COLUMNS,
    CALLED_NAMES,
    SECONDS_NAMES,
    VAGUE_SECONDS_NAMES,
    CallTable,
    length,
)
from billing.usage.service_lookup import ServiceLookup
from billing.usage.switches import CallFile
from common import limits
from common.history import Audit
from common.tables import cells
from common.tables.importer import Expected, Importer, Summary
from common.tables.matching import BadMatching, Matching
from common.tables.problems import BadFile, Findings, Problem
from common.tables.reader import Column, Table
from tariffs.dialing import international, without_spreadsheet_marks
from tariffs.plans import metered_types
from tariffs.provisions.metering import RateDeck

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
    if isinstance(table, CallFile | CallTable):
        return load_calls(table, audit)
    intake = Intake(table, compare=True, audit=audit)
    lost_zeros = LostZeros(intake.tracks)
    names = "id", "service", "started_at", "type", "seconds", "kbps", "zone", "quantity", "to"
    for batch in table.batches():
        entries = list(batch.sound_rows(*names))
        table.problems += lost_zeros.problems(entries)
        intake.take(entries)
        if "to" in table.guessed:
            table.problems += _numbers_in_doubt(entries, intake.tracks)
    return intake.finish()


def _numbers_in_doubt(entries: Sequence[Entry], services: ServiceLookup) -> Iterator[Problem]:
    """Refuse ten digits that a deck would price. In another system's column, they may well lack the country code."""
    for line, _reference, code, _moment, kind, *_, number in entries:
        plan = metered_types(services[code].tariff).get(kind) if len(number) == 10 and code in services else None
        if isinstance(plan, RateDeck) and number.isdigit():
            advice = "Write a North American number with its 1. If all begin with a country code, match the column."
            yield Problem(line, "to", f"{number} could be North American or another country's. {advice}")


class _UsageImporter(Importer):
    """Reads a file as a switch writes it if a source is given, and otherwise as a table with a header."""

    def expects(self, options: Mapping[str, Any]) -> Expected:
        source = options.get("source")
        if not source:
            return super().expects(options)
        if source.layout != UsageSource.Layout.OTHER:
            return Expected(self.name, [])
        return Expected(self.name, CALL_COLUMNS, source.matching.matching if source.matching else Matching())

    def open(self, file: IO[bytes], day_first: bool, options: dict[str, Any]) -> Findings:
        source, matching = options.get("source"), options.get("matching")
        if source and source.layout == UsageSource.Layout.OTHER:
            return CallTable(file, source, day_first, matching)
        if source:
            if matching and (matching.columns or matching.fixed):
                raise BadMatching(f"The layout of {source} is built in, and takes no matching.")
            return CallFile(file, source, day_first or bool(matching and matching.day_first))
        try:
            return super().open(file, day_first, options)
        except BadFile:
            if not (matching and matching.columns):
                refuse_a_switchs_file(file)
            raise


_ID, _SERVICE, _STARTED_AT = WHAT_AND_WHEN

USAGE = _UsageImporter(
    "usage",
    [
        replace(_ID, other_names=("record_id", "usage_id", "call_id", "cdr_id", "uniqueid", "uuid", "reference")),
        replace(
            _SERVICE, other_names=("service_id", "service_code", "service_number", "circuit_id", "subscription_id")
        ),
        replace(
            _STARTED_AT,
            other_names=("answered_at", "answer_time", "answer_stamp", "connect_time"),
            last_resorts=("start", "start_time", "start_stamp", "calldate", "timestamp", "date_time", "usage_date"),
        ),
        Column("type", cells.slug, default="call", other_names=("usage_type",), cautious=True),
        Column("seconds", length, other_names=SECONDS_NAMES, last_resorts=VAGUE_SECONDS_NAMES),
        Column("kbps", cells.whole(0, 10**8), other_names=("bandwidth_kbps", "speed_kbps"), cautious=True),
        Column("zone", cells.one_of(*UsageRecord.Zone.values), default="intra"),
        Column("quantity", _quantity, default=1, aliases=("qty",), other_names=("units", "volume"), cautious=True),
        Column("to", _number_called, default="", other_names=("called", *CALLED_NAMES), cautious=True),
    ],
    _load_usage,
    model=UsageRecord,
)
