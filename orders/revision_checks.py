"""Warns a revision's reviewer of services in use that it would leave without a price."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice

from common import bulk
from common.words import listed
from orders import queries
from orders.models import Service
from orders.pricing import priced_state
from orders.timeline import Timeline
from tariffs.catalog import AMOUNTS
from tariffs.changes import PriceChange
from tariffs.keys import Key
from tariffs.revisions.review import Review

EXAMPLES = 5


def check(review: Review) -> Iterator[str]:
    """Yield a warning for each offering in which the revision would leave services without a price."""
    for change in review.changes:
        services = Service.objects.filter(offering=change.tariff.id)
        if not change.provisions:  # A provision can change what any service holds.
            lost = {row.key.element for row in change.prices if _loses_monthly_price(row)}
            services = services.filter(items__element__code__in=lost).distinct()
        service_ids = list(services.values_list("pk", flat=True))
        found = list(islice(_stranded(review, service_ids), EXAMPLES + 1))  # One extra shows that there are more.
        if found:
            codes = listed([*found[:EXAMPLES], "more"] if len(found) > EXAMPLES else found)
            yield f"Services in use would be left without a price, so their accounts could not be billed: {codes}."


def _loses_monthly_price(row: PriceChange) -> bool:
    monthly = row.amounts[AMOUNTS.index("monthly")]
    return monthly.symbol == "D"  # The guidebook's margin symbol for a discontinued rate.


def _stranded(review: Review, service_ids: list[int]) -> Iterator[str]:
    """Yield the code of each service with an item that has a price before the revision and none after it."""
    for ids in bulk.chunks(service_ids, 500):
        for timeline in queries.timelines(review.before, ids).values():
            day = review.revision.effective_on
            after = review.after.by_id[timeline.tariff.id]
            if _unpriced(replace(timeline, tariff=after), day) - _unpriced(timeline, day):
                yield timeline.code


def _unpriced(timeline: Timeline, since: date) -> set[Key]:
    """Return the items that the service is billed for from `since` on, and that have no price."""
    since = max(since, timeline.bill_from)
    unpriced: set[Key] = set()
    for state in timeline.states:
        if state.days.end > since:
            items = priced_state(timeline.tariff, state, max(since, state.days.start))
            unpriced.update(item.key for item in items if not item.price)
    return unpriced
