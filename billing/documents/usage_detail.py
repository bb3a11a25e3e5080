from collections.abc import Iterable, Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from billing.models import UsageRecord
from common.words import counted

HEADER = ("service", "started_at", "type", "other_number", "seconds", "kbps", "zone", "quantity")


def detail_rows(records: Iterable[UsageRecord]) -> Iterator[tuple[object, ...]]:
    """Times are the offering's local ones."""
    for each in records:
        yield (
            *(each.service.code, _local(each), each.type, each.other_number),
            *(each.seconds, each.kbps, each.zone, each.quantity),
        )


def shown_rows(records: Iterable[UsageRecord]) -> Iterator[tuple[str, str, str, str]]:
    """For a page or a PDF: the service, the time, what it was, and its length."""
    for each in records:
        if each.type == UsageRecord.Type.PACKET:
            what = f"Packet session of {counted(each.quantity, 'segment')}"
        else:
            what = counted(each.quantity, "screened call" if each.type == UsageRecord.Type.SCREENED else each.type)
        what += f" at {each.kbps} Kbps" if each.kbps else ""
        what += f" with {each.other_number}" if each.other_number else ""
        what += ", outside the area" if each.zone == UsageRecord.Zone.OUTSIDE else ""
        minutes, seconds = divmod(each.seconds, 60)
        yield each.service.code, str(_local(each)), what, f"{minutes:,} min {seconds:02} s" if each.seconds else ""


def _local(record: UsageRecord) -> datetime:
    return record.started_at.astimezone(ZoneInfo(record.service.offering.time_zone)).replace(tzinfo=None)
