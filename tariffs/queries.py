"""The record of one price, for answering who set it and when."""

from dataclasses import dataclass

from tariffs.catalog import Rate
from tariffs.keys import PriceKey
from tariffs.models import Offering, Price, Revision
from tariffs.snapshot import rate_of


@dataclass(frozen=True)
class PriceEntry:
    revision: Revision
    rate: Rate | None
    overruled: str
    """Why the row counts on no day, if it does not."""


def price_record(offering: Offering, key: PriceKey) -> list[PriceEntry]:
    rows = (
        Price.objects.filter(element__offering=offering, element__code=key.element, variant=key.variant, term=key.term)
        .filter(revision__in=Revision.objects.on_record())
        .select_related("revision__published_by")
        .prefetch_related("revision__editors")
        .order_by("-revision__effective_on", "-revision__published_at")
    )
    entries, winners = [], dict[object, Revision]()
    for row in rows:
        revision = row.revision
        if revision.withdrawn_at:
            overruled = "Withdrawn"
        else:
            winner = winners.setdefault(revision.effective_on, revision)
            overruled = "" if winner is revision else f"Replaced by {winner}"
        entries.append(PriceEntry(revision, rate_of(row), overruled))
    return entries
