"""Orders from a format 1 release, which stored their charges. Those stand until another order changes what is due."""

from collections import defaultdict
from dataclasses import replace

from orders.charges import one_time
from orders.charges.derived import charges_of_day, follows_from_timeline
from orders.charges.transition import transitions
from orders.timeline import Timeline
from orders.timeline.facts import ChargeFact


def with_changed_orders_derived(old: Timeline, new: Timeline) -> Timeline:
    """Return `new`, in which an order gives up its stored charges if its derived ones differ from those in `old`."""
    stored = {booking.order_id for booking in new.bookings if booking.charges_stored}
    if not stored or new is old:
        return new
    before, after = _derived_by_order(old), _derived_by_order(new)
    changed = {order_id for order_id in stored if before[order_id] != after[order_id]}
    # Orders of one day share its charges, and format 1 may have shared them out another way.
    days = {booking.day for booking in new.bookings if booking.order_id in changed}
    changed |= stored & {booking.order_id for booking in new.bookings if booking.day in days}
    bookings = []
    for booking in new.bookings:
        bookings.append(replace(booking, charges_stored=False) if booking.order_id in changed else booking)
    charges = [fact for fact in new.charges if not (fact.order_id in changed and follows_from_timeline(new, fact))]
    return replace(new, bookings=tuple(bookings), charges=tuple(charges))


def _derived_by_order(timeline: Timeline) -> dict[int | None, list[ChargeFact]]:
    by_order: dict[int | None, list[ChargeFact]] = defaultdict(list)
    earlier = [fact for fact in one_time.standing(timeline) if not follows_from_timeline(timeline, fact)]
    for change in transitions(timeline):
        charges = charges_of_day(change, earlier).charges
        earlier += charges
        for fact in charges:
            by_order[fact.order_id].append(fact)
    return by_order
