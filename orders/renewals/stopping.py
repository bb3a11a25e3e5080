"""Which automatic renewal a customer can still stop, and which they have stopped."""

from datetime import date

from common.periods import DAY
from orders import eligibility
from orders.timeline import Timeline
from orders.timeline.booking import Booking
from orders.timeline.facts import TermFact


def renewal_to_stop(timeline: Timeline, day: date) -> TermFact | None:
    """Return the first automatic renewal that a notice given on `day` would be in time for, if one is to come."""
    state = timeline.on(max(day, timeline.in_service))
    if not (state and state.term and timeline.renewal_after(state.term)):
        return None
    last = timeline.latest_term(eligibility.first_end_in_time(timeline, state.term, day) - DAY)
    return timeline.renewal_after(last) if last else None


def notice_not_to_renew(timeline: Timeline, first_day: date) -> Booking | None:
    """Return the notice that stops the renewal which would begin on `first_day`, if one stands."""
    for booking in timeline.bookings:
        if booking.action == "non-renew" and booking.day == first_day and not booking.void:
            return booking
    return None
