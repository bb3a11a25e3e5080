"""Takes a timeline back to what it was before the bookings from some day on."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from orders.timeline import Timeline
from orders.timeline.booking import Booking
from orders.timeline.facts import DiscountFact, TermFact
from tariffs.keys import Key


def first_day_to_replay(bookings: Sequence[Booking], changed_on: date) -> date:
    """Return `changed_on`, or an earlier day if that is needed to take every order back whole."""
    orders = {booking.order_id for booking in bookings if booking.day >= changed_on}
    earliest = min(booking.day for booking in bookings if booking.order_id in orders)
    return first_day_to_replay(bookings, earliest) if earliest < changed_on else changed_on


def rewound(timeline: Timeline, since: date) -> Timeline:
    """Return the timeline without the bookings from `since` on, or anything that they started or ended."""
    undone = [booking for booking in timeline.bookings if booking.day >= since]
    if not undone:
        return timeline
    orders = {booking.order_id for booking in undone}

    def reopened(ends_on: date | None) -> date | None:
        return None if ends_on and ends_on >= since else ends_on

    named = {key for booking in undone for key in booking.signed_rates}
    added_later = {key for key in named if not timeline.has_had(key, before=since)}
    terms = [
        _without_rates(_uncut(term, undone), added_later) for term in timeline.terms if term.order_id not in orders
    ]
    first_tenure, *later_tenures = timeline.tenures
    suspensions = [fact for fact in timeline.suspensions if fact.starts_on < since]
    was_installed = any(booking.action == "install" for booking in undone)
    return replace(
        timeline,
        # A service that was never installed ends on the day it starts.
        disconnected_on=timeline.in_service if was_installed else reopened(timeline.disconnected_on),
        tenures=(first_tenure, *(fact for fact in later_tenures if fact.day < since)),
        terms=tuple(terms),
        items=tuple(fact for fact in timeline.items if fact.order_id not in orders),
        deferrals=tuple(replace(fact, settled_on=reopened(fact.settled_on)) for fact in timeline.deferrals),
        discounts=tuple(_unstopped(fact, since) for fact in timeline.discounts if fact.order_id not in orders),
        suspensions=tuple(replace(fact, ends_on=reopened(fact.ends_on)) for fact in suspensions),
        bookings=tuple(booking for booking in timeline.bookings if booking.day < since),
    )


def _uncut(term: TermFact, undone: list[Booking]) -> TermFact:
    """Give a term its full length again, if one of the bookings can have cut it short."""
    if term.order_id and term.cut_short_on == term.starts_on:
        return term  # Its order was voided or re-dated, and the row is kept only for the record.
    endings = [booking.day for booking in undone if booking.action in ("convert", "move", "disconnect")]
    if term.cut_short_on and any(term.cut_short_on == max(day, term.starts_on) for day in endings):
        return replace(term, cut_short_on=None)
    return term


def _without_rates(term: TermFact, keys: set[Key]) -> TermFact:
    return replace(term, signed_rates={key: rate for key, rate in term.signed_rates.items() if key not in keys})


def _unstopped(discount: DiscountFact, since: date) -> DiscountFact:
    if discount.agreed_until and discount.stopped_on and discount.stopped_on >= since:
        return replace(discount, ends_on=discount.agreed_until, stopped_on=None, agreed_until=None)
    return discount
