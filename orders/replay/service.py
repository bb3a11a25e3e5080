"""Gives one service the timeline that follows from a set of bookings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from orders.replay.day import with_day
from orders.replay.misfits import Misfit, changes_nothing, misfit
from orders.replay.rewinding import first_day_to_replay, rewound
from orders.timeline import Timeline
from orders.timeline.booking import Booking

# Within a day, bookings are tried in order of acceptance, except for these. A renewal gives way to all else.
_TURNS = {"install": -2, "transfer": -1, "disconnect": 1, "non-renew": 2, "renew": 3}


class Failure(NamedTuple):
    booking: Booking
    misfit: Misfit


class Replayed(NamedTuple):
    timeline: Timeline
    failures: list[Failure]
    """The bookings that were played and could not be carried out. The timeline has them as void."""


def replay(timeline: Timeline, bookings: Sequence[Booking]) -> Replayed:
    """Return the timeline with exactly these bookings, which are in order of acceptance.

    Only the days from the first difference on are played again, so what came before keeps the facts that it has.
    """
    different = [booking for booking in bookings if booking not in timeline.bookings]
    different += [booking for booking in timeline.bookings if booking not in bookings]
    if not different:
        return Replayed(timeline, [])
    since = first_day_to_replay([*timeline.bookings, *bookings], min(booking.day for booking in different))
    played = rewound(timeline, since)
    marked = [replace(booking, void=False) if booking.day >= since else booking for booking in bookings]
    failures: list[Failure] = []
    for day in sorted({booking.day for booking in marked if booking.day >= since}):
        played = _play_day(played, day, [booking for booking in marked if booking.day == day], failures)
    for failure in failures:
        marked[marked.index(failure.booking)] = replace(failure.booking, void=True)
    return Replayed(_with_stored_ids(replace(played, bookings=tuple(marked)), timeline), failures)


def _play_day(start: Timeline, day: date, bookings: list[Booking], failures: list[Failure]) -> Timeline:
    """Take the day's bookings in one by one, each if it fits with those before. The rest are added to `failures`."""
    timeline = start
    taken: list[Booking] = []
    for booking in sorted(bookings, key=lambda booking: _TURNS.get(booking.action, 0)):
        problem = misfit(timeline, booking)
        if not problem:
            extended = with_day(start, day, sorted([*taken, booking], key=bookings.index))
            if changes_nothing(booking, timeline, extended):
                problem = Misfit(f"This changes nothing on {start.code}.")
            else:
                timeline = extended
                taken.append(booking)
        if problem:
            failures.append(Failure(booking, problem))
    return timeline


def _with_stored_ids(new: Timeline, old: Timeline) -> Timeline:
    """Give the terms and discounts that were played again the ids that they had, since other rows refer to them."""
    terms = {(term.order_id, term.starts_on, term.months): term.id for term in old.terms}
    discounts = {(fact.order_id, fact.starts_on): fact.id for fact in old.discounts}
    return replace(
        new,
        terms=tuple(replace(term, id=terms.get((term.order_id, term.starts_on, term.months))) for term in new.terms),
        discounts=tuple(replace(fact, id=discounts.get((fact.order_id, fact.starts_on))) for fact in new.discounts),
    )
