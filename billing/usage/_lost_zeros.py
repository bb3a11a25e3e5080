"""Refuses a usage record that is already stored under the same id with, or without, leading zeros."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from billing.models import UsageRecord
from billing.usage.intake import Entry
from billing.usage.service_lookup import ServiceLookup, local
from common.leading_zeros import twin_cause, without_zeros
from common.tables.problems import Problem

_IDS_SAMPLED = 200


class LostZeros:
    """Checks one file. There may be millions of stored ids, so it looks up each id's twins and never lists them all."""

    def __init__(self, services: ServiceLookup) -> None:
        self._services = services

    @cached_property
    def _widths(self) -> set[int]:
        """The lengths to which stored ids are padded. Those with the most zeros come first in the index."""
        lowest = UsageRecord.objects.filter(reference__gte="0", reference__lt="1").order_by("reference")
        return {len(code) for code in lowest.values_list("reference", flat=True)[:_IDS_SAMPLED] if code.isdigit()}

    def problems(self, entries: Sequence[Entry]) -> Iterator[Problem]:
        """Yield a problem for each entry whose twin has the same service, time and type. Call it before storing."""
        numbered = {entry[1]: entry for entry in entries if entry[1].isdigit()}
        by_twin: dict[str, Entry] = {}
        for reference, entry in numbered.items():
            bare = without_zeros(reference) if reference[0] == "0" else reference
            for width in (0, *self._widths):
                twin = bare.zfill(width)
                if twin not in numbered:  # A file that has both has not lost its zeros.
                    by_twin[twin] = entry
        if not by_twin:
            return
        twins = UsageRecord.objects.filter(reference__among=by_twin, voiding=None)
        for twin, *stored in twins.values_list("reference", "service", "started_at", "type"):
            line, reference, code, moment, kind, *_ = by_twin[twin]
            self._services.load({code})
            service = self._services.get(code)
            is_the_same = service and stored == [service.id, local(moment, service.zone), kind]
            if is_the_same and not UsageRecord.objects.filter(reference=reference).exists():
                yield Problem(line, "id", twin_cause(reference, twin))
