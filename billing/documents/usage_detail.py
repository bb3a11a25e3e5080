"""Usage records as rows, for an export, a page or a PDF."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from billing.models import UsageRecord
from common.words import counted

HEADER = ("service", "started_at", "type", "other_number", "seconds", "kbps", "zone", "quantity")


def detail_rows(records: Iterable[UsageRecord]) -> Iterator[tuple[object, ...]]:
    """Yield a row under `HEADER` for each record. Times are the offering's local ones."""
    for record in records:
        yield (
            record.service.code,
            _local(record),
            record.type,
            record.other_number,
            record.seconds,
            record.kbps,
            record.zone,
            record.quantity,
        )


def shown_rows(records: Iterable[UsageRecord]) -> Iterator[tuple[str, str, str, str]]:
    """Yield each record in words, for a page or a PDF: the service, the time, what it was, and its length."""
    for record in records:
        yield record.service.code, str(_local(record)), _description(record), _length(record)


def _description(record: UsageRecord) -> str:
    if record.type == UsageRecord.Type.PACKET:
        words = f"Packet session of {counted(record.quantity, 'segment')}"
    elif record.type == UsageRecord.Type.SCREENED:
        words = counted(record.quantity, "screened call")
    else:
        words = counted(record.quantity, record.type)
    if record.kbps:
        words += f" at {record.kbps} Kbps"
    if record.other_number:
        words += f" with {record.other_number}"
    if record.zone == UsageRecord.Zone.OUTSIDE:
        words += ", outside the area"
    return words


def _length(record: UsageRecord) -> str:
    if not record.seconds:
        return ""
    minutes, seconds = divmod(record.seconds, 60)
    return f"{minutes:,} min {seconds:02} s"


def _local(record: UsageRecord) -> datetime:
    return record.started_at.astimezone(ZoneInfo(record.service.offering.time_zone)).replace(tzinfo=None)
