"""The record of one price, for answering who set it and when."""

from dataclasses import dataclass
from datetime import date

from tariffs.catalog import Rate
from tariffs.keys import PriceKey
from tariffs.models import Offering, Price, Revision
from tariffs.snapshot import rate_of


@dataclass(frozen=True)
class PriceEntry:
    """What one revision said about a price. `rate` is None if it discontinued the row."""

    revision: Revision
    rate: Rate | None
    overruled: str
    """Why the row counts on no day, if it does not."""


def price_record(offering: Offering, key: PriceKey) -> list[PriceEntry]:
    """Return every published or withdrawn entry for a price, the latest effective date first."""
    rows = (
        Price.objects.filter(element__offering=offering, element__code=key.element, variant=key.variant, term=key.term)
        .filter(revision__in=Revision.objects.on_record())
        .select_related("revision__published_by")
        .prefetch_related("revision__editors")
        .order_by("-revision__effective_on", "-revision__published_at")
    )
    entries = []
    winners: dict[date, Revision] = {}  # Of the revisions for one date, the last published holds.
    for row in rows:
        revision = row.revision
        if revision.withdrawn_at:
            overruled = "Withdrawn"
        else:
            winner = winners.setdefault(revision.effective_on, revision)
            overruled = "" if winner is revision else f"Replaced by {winner}"
        entries.append(PriceEntry(revision, rate_of(row), overruled))
    return entries
