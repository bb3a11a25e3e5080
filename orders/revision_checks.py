"""Warns a revision's reviewer of services in use that it would leave without a price."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice

from common import bulk
from common.words import listed
from orders import queries
from orders.models import Service
from orders.pricing import find_price
from orders.timeline import Timeline
from tariffs.revisions.review import Review

EXAMPLES = 5


def check(review: Review) -> Iterator[str]:
    for change in review.changes:
        services = Service.objects.filter(offering=change.tariff.id)
        if not change.provisions:  # A provision can change what any service holds.
            lost = {row.key.element for row in change.prices if row.amounts[0].symbol == "D"}
            services = services.filter(items__element__code__in=lost).distinct()
        found = list(islice(_stranded(review, list(services.values_list("pk", flat=True))), EXAMPLES + 1))
        if found:
            codes = listed([*found[:EXAMPLES], "more"] if len(found) > EXAMPLES else found)
            yield f"Services in use would be left without a price, so their accounts could not be billed: {codes}."


def _stranded(review: Review, service_ids: list[int]) -> Iterator[str]:
    for ids in bulk.chunks(service_ids, 500):
        for timeline in queries.timelines(review.before, ids).values():
            day = review.revision.effective_on
            after = review.after.by_id[timeline.tariff.id]
            if _unpriced(replace(timeline, tariff=after), day) - _unpriced(timeline, day):
                yield timeline.code


def _unpriced(timeline: Timeline, since: date) -> set[object]:
    since = max(since, timeline.bill_from)
    return {
        key
        for state in timeline.states
        if state.days.end > since
        for key in state.holding
        if not find_price(timeline.tariff, state, key, max(since, state.days.start))
    }
