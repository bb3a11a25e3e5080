"""The services that an account held when an invoice was issued, so that the invoice always lists the same usage.

Tenures tell most of it. But undoing an import deletes a service's tenure, and a mended file makes a new one.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q

from billing.models import Invoice
from billing.models.unrated import SHOWN_TO_CUSTOMERS
from orders.models import Service, Tenure, UndoneService


class Holding(NamedTuple):
    """A service, over the days on which it was the account's."""

    service_id: int
    offering: str
    """The offering's code."""
    starts_on: date | None
    ends_on: date | None
    usage_under: list[int]
    """The ids of the services under which its usage may now be stored."""
    unlisted: list[int] | None = None
    """For an undone service, the ids of the records that were unrated at the time."""


def holdings(invoice: Invoice, wanted: Q) -> list[Holding]:
    """Return what the invoice's account held when it was issued. `wanted` narrows that, through the field `service`."""
    # A service's successor is on no invoice that came before it, unless it is the same service, from before its undo.
    not_back = UndoneService.objects.filter(successor=OuterRef("service"), successor_after_invoice__gte=invoice.number)
    absent = not_back.exclude(service=F("successor"), last_invoice__gte=invoice.number)
    tenures = Tenure.objects.filter(wanted, ~Exists(absent), account=invoice.account_id)
    rows = tenures.values_list("service", "service__offering__code", "starts_on", "ends_on")
    found = [Holding(pk, offering, starts_on, ends_on, [pk]) for pk, offering, starts_on, ends_on in rows]

    undone_since = UndoneService.objects.filter(
        wanted, ~Exists(absent), account=invoice.account_id, last_invoice__gte=invoice.number
    )
    # Of two undos of one service, the first is read last, and so holds.
    gone = {
        former.service_id: former
        for former in undone_since.select_related("service__offering").defer("facts_data").order_by("-last_invoice")
    }
    if gone:
        ids_by_code = defaultdict(list)
        same_code = Service.with_undone.filter(code__among={former.service.code for former in gone.values()})
        for pk, code in same_code.values_list("pk", "code"):
            ids_by_code[code].append(pk)
        found = [holding for holding in found if holding.service_id not in gone]
        for pk, former in gone.items():
            service = former.service
            found.append(
                Holding(pk, service.offering.code, None, None, ids_by_code[service.code], former.unlisted_usage)
            )
    return found


def records_of(held: list[Holding]) -> Q:
    """Return the condition that picks the usage records to list for these services."""
    standing, undone, unlisted = [], [], []
    for holding in held:
        if holding.unlisted is None:
            standing += holding.usage_under
        else:
            undone += holding.usage_under
            unlisted += holding.unlisted
    wanted = Q(SHOWN_TO_CUSTOMERS, service__in=standing)
    return wanted | (Q(service__in=undone) & ~Q(pk__among=unlisted)) if undone else wanted
