from collections.abc import Iterable, Iterator
from zoneinfo import ZoneInfo

from billing.models import UsageRecord

HEADER = ("service", "started_at", "type", "other_number", "seconds", "kbps", "zone", "quantity")


def detail_rows(records: Iterable[UsageRecord]) -> Iterator[tuple[object, ...]]:
    """Times are the offering's local ones."""
    for each in records:
        local = each.started_at.astimezone(ZoneInfo(each.service.offering.time_zone))
        yield (
            each.service.code,
            f"{local:%Y-%m-%d %H:%M:%S}",
            each.type,
            each.other_number,
            each.seconds,
            each.kbps,
            each.zone,
            each.quantity,
        )
