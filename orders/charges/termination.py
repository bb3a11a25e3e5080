"""The early-termination charges of one day."""

from collections import Counter
from collections.abc import Iterator

from orders.charges import waivers
from orders.charges.promises import Promise, promises
from orders.charges.transition import Transition
from orders.timeline.booking import Booking
from orders.timeline.facts import ChargeFact
from tariffs.keys import Key, selects
from tariffs.provisions.base import Rule


def termination(change: Transition, spared_by: list[Rule]) -> Iterator[ChargeFact]:
    """Yield a charge for the promised units that are given up, less those that are waived.

    Each provision that spares the customer something is added to `spared_by`.
    """
    if not change.before:
        return
    carrying = waivers.carrying_rule(change)
    term_is_left = change.broken_term() is not None and carrying is None
    if carrying:
        spared_by.append(carrying)
    for promise in promises(change.timeline, change.before, change.day):
        given_up_whole = not change.after or (promise.ends_with_term and term_is_left)
        ended = promise.units if given_up_whole else promise.units & _units_given_up(change, promise, spared_by)
        for key, quantity in ended.items():
            waived, waiver = waivers.waived_units(change, key, quantity) if promise.waivable else (0, None)
            if waiver:
                spared_by.append(waiver)
            ending = _ending_booking(change) if given_up_whole else change.booking_for(key)
            for booking, units in _shares(change, key, quantity - waived, ending):
                yield ChargeFact(
                    day=change.day,
                    account_id=booking.account_id,
                    kind="termination",
                    key=key,
                    description=promise.description.replace("{item}", change.tariff.label(key)),
                    paragraph=promise.paragraph,
                    recipe=promise.basis_for(units),
                    order_id=booking.order_id,
                )


def _shares(change: Transition, key: Key, units: int, ending: Booking) -> Iterator[tuple[Booking, int]]:
    """Share out the units that are charged for. On the day of a transfer, each side pays for those that it gives up."""
    assert change.before
    others = [booking for booking in change.bookings if booking.account_id != ending.account_id]
    if dropping := next((booking for booking in others if key in booking.quantities), None):
        dropped = min(change.before.holding.get(key, 0) - dropping.quantities[key], units)
        if dropped > 0:
            yield dropping, dropped
            units -= dropped
    if units > 0:
        yield ending, units


def _units_given_up(change: Transition, promise: Promise, spared_by: list[Rule]) -> Counter[Key]:
    """Return the units that are removed, less those that are exchanged for something that keeps the promise."""
    assert change.before
    removed = change.removed()
    for exchange in change.exchanges:
        if exchange.old in promise.units and selects(promise.elements, exchange.new):
            removed[exchange.old] -= exchange.quantity
            spared_by.append(exchange.rule)
    given_up: Counter[Key] = Counter()
    for key, quantity in removed.items():
        if key not in change.before.holding:  # It fell back to another variant as the term ended.
            key = next((held for held in change.before.holding if held.element == key.element), key)
        given_up[key] += quantity
    return given_up


def _ending_booking(change: Transition) -> Booking:
    """Return the day's disconnect, or else the first of its bookings that could end the term."""
    ending = [booking for booking in change.bookings if booking.day == change.day and _could_end_term(change, booking)]
    return min(ending, key=lambda booking: booking.action != "disconnect", default=change.bookings[-1])


def _could_end_term(change: Transition, booking: Booking) -> bool:
    if booking.action == "move":
        return booking.term_months is not None or booking.moves_with_others or booking.move_rule(change.tariff).new_term
    return booking.action in ("disconnect", "convert")
