"""Passes an undone service's usage and outages to the service that a mended file stores under its code."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

from django.db.models.functions import TruncDate

from billing.models import Outage, UsageRecord
from billing.queries import last_invoice
from billing.undoing.kind import some_of
from common.history import Audit
from common.models import ImportRecord
from common.tables.importer import take_turn
from orders.models import Service, UndoneService


def hand_over(returned: Sequence[UndoneService], audit: Audit) -> list[str]:
    """Move the usage and outages of each service whose successor is a new one, and return warnings about that."""
    latest = last_invoice()
    for former in returned:
        former.successor_after_invoice = latest
    successors = {
        former.service_id: former.successor_id for former in returned if former.successor_id != former.service_id
    }
    if not successors:
        return []
    take_turn("usage")
    take_turn("outages")
    with_rows: set[int] = set()
    for model in (UsageRecord, Outage):
        with_rows.update(
            model.objects.filter(service__among=successors).order_by().values_list("service", flat=True).distinct()
        )
    involved = Service.with_undone.filter(pk__among=[*with_rows, *(successors[pk] for pk in with_rows)])
    services = {service.pk: service for service in involved.select_related("offering")}
    warnings = []
    for pk in sorted(with_rows):
        old, new = services[pk], services[successors[pk] or 0]
        day = TruncDate("started_at", tzinfo=ZoneInfo(new.offering.time_zone))
        same_zone = old.offering.time_zone == new.offering.time_zone
        for model in (UsageRecord, Outage):
            model.objects.filter(service=old).update(service=new, **{} if same_zone else {"day": day})
        if not same_zone:
            warnings.append(
                f"{new} has usage or outages whose times were read in {old.offering.time_zone}, and its offering is in "
                f"{new.offering.time_zone}. If their files gave no offset, undo those imports and run them again."
            )
    return warnings


def note_files_to_repeat(returned: Sequence[UndoneService], audit: Audit) -> list[str]:
    """Warn of switches' files that were imported while these services were undone.

    Such an import cannot lengthen one of their calls, or charge them for a call that its other end pays for too.
    """
    undone_at = [former.undone_at for former in returned if former.facts.numbers]
    if not undone_at:
        return []
    from_switches = ImportRecord.objects.filter(kind="usage", options__has_key="source", undone_by=None)
    meanwhile = list(from_switches.filter(imported_at__gt=min(undone_at)).order_by("pk").values_list("pk", flat=True))
    if not meanwhile:
        return []
    return [
        f"Calls were imported while services in this file were undone: import {some_of(meanwhile)}. "
        "Import those calls again, since some may have been left out. None is stored twice."
    ]
