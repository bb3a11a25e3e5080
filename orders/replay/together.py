"""Plays the bookings of several services, and notes on each what the account's other services do on the same day."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

from common.periods import DAY
from orders.charges.derived import derived_facts
from orders.charges.transition import transition_on
from orders.replay.service import Replayed, replay
from orders.timeline import Timeline
from orders.timeline.booking import Booking, Successor
from tariffs.provisions.changing import Move
from tariffs.provisions.termination import Speed


def replay_together(
    stored: Mapping[str, Timeline], bookings: Mapping[str, Sequence[Booking]], account_id: int, days: Collection[date]
) -> dict[str, Replayed]:
    """Return each service with the bookings given for it.

    `stored` must have every service for which the account has a booking on any of `days`.
    """
    alone = {code: replay(timeline, bookings[code]) for code, timeline in stored.items()}
    together = {}
    for code, replayed in alone.items():
        others = [other.timeline for other in alone.values() if other is not replayed]
        informed = []
        for booking in replayed.timeline.bookings:
            if booking.day in days and booking.account_id == account_id:
                booking = _informed(booking, replayed.timeline, others)
            informed.append(booking)
        if tuple(informed) != replayed.timeline.bookings:
            replayed = replay(stored[code], informed)
        together[code] = replayed._replace(timeline=_with_baselines(stored[code], replayed.timeline))
    return together


def _with_baselines(old: Timeline, new: Timeline) -> Timeline:
    """Note what was derived for the orders of format 1, before this first change to their service."""
    # Format 1 charged for some lines that it had made void. While such a line stays void, its charge stands as stored.
    still_void = _void_lines(old) & _void_lines(new)
    lacking = [
        booking
        for booking in new.bookings
        if booking.charges_stored and booking.baseline is None and (booking.order_id, booking.day) not in still_void
    ]
    if not lacking or new.bookings == old.bookings:
        return new
    noted = {booking.order_id for booking in new.bookings if booking.baseline is not None}
    facts = [fact for fact in derived_facts(old) if fact.order_id not in noted]
    bookings = []
    for booking in new.bookings:
        if booking in lacking:  # An order's first booking keeps them all.
            booking = replace(booking, baseline=tuple(fact for fact in facts if fact.order_id == booking.order_id))
            facts = [fact for fact in facts if fact.order_id != booking.order_id]
        bookings.append(booking)
    return replace(new, bookings=tuple(bookings))


def _void_lines(timeline: Timeline) -> set[tuple[int, date]]:
    return {(booking.order_id, booking.day) for booking in timeline.bookings if booking.void}


def _informed(booking: Booking, timeline: Timeline, others: Sequence[Timeline]) -> Booking:
    """Return the booking with the evidence that comes from other services."""
    if booking.action == "install":
        return booking
    successors = [_successor(booking, other) for other in others if _starts_with(booking, other)]
    site = timeline.tenure_on(booking.day - DAY).site
    successors = [successor for successor in successors if successor.named or successor.site == site]
    moves_with_others = False
    if booking.action == "move" and any(rule.one_at_a_time for rule in booking.rules_of(Move, timeline.tariff)):
        moves = [transition_on(other, booking.day).move() for other in others if other.tariff.id == timeline.tariff.id]
        moves_with_others = any(move and move.account_id == booking.account_id for move in moves)
    return replace(booking, successors=tuple(successors), moves_with_others=moves_with_others)


def _installation(timeline: Timeline) -> Booking | None:
    return next((booking for booking in timeline.bookings if booking.action == "install"), None)


def _starts_with(booking: Booking, other: Timeline) -> bool:
    install = _installation(other)
    return install is not None and (install.day, install.account_id) == (booking.day, booking.account_id)


def _successor(booking: Booking, new: Timeline) -> Successor:
    install, state = _installation(new), new.states[0]
    speed = new.tariff.rule(Speed, booking.day)
    return Successor(
        product=new.tariff.code,
        term_months=state.term_months,
        kbps=speed.of(state.holding) if speed else None,
        named=booking.replaced_by_service == new.code,
        same_order=install is not None and install.order_id == booking.order_id,
        site=state.site,
        holding=state.holding,
    )
