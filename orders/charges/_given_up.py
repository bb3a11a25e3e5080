"""What one day's orders give up of a term, less what is waived, and which order is charged for it."""

from collections import Counter
from collections.abc import Iterator

from common.periods import DAY
from orders.charges import waivers
from orders.charges.transition import Transition
from orders.timeline.booking import Booking
from tariffs.keys import Key, selects
from tariffs.provisions.base import Rule
from tariffs.provisions.exit_charges import FreeTrial


def term_is_left(change: Transition) -> bool:
    """Return whether the term ends before its time, and is not carried into a new one."""
    return not change.after or (change.broken_term() is not None and waivers.carrying_rule(change) is None)


def units(
    change: Transition,
    promised: Counter[Key],
    elements: tuple[str, ...],
    spared_by: list[Rule],
    *,
    ends_with_term: bool = True,
    waivable: bool = True,
) -> Iterator[tuple[Booking, Key, int]]:
    """Yield the promised units that are to be charged for, each with the booking that pays.

    A unit that is exchanged for one of `elements` counts as kept. Each provision that spares something is added to
    `spared_by`.
    """
    whole = not change.after or (ends_with_term and term_is_left(change))
    ended = promised if whole else promised & _removed(change, promised, elements, spared_by)
    if ended and _is_on_trial(change, spared_by):
        return
    for key, quantity in ended.items():
        waived, waiver = waivers.waived_units(change, key, quantity) if waivable else (0, None)
        if waiver:
            spared_by.append(waiver)
        ending = _ending_booking(change) if whole else change.booking_for(key)
        for booking, share in _shares(change, key, quantity - waived, ending):
            yield booking, key, share


def whole_service(change: Transition, spared_by: list[Rule]) -> Booking | None:
    """Return the booking that pays what is due for the service as a whole, or None if nothing is.

    That is waived only when every unit is.
    """
    assert change.before
    if not term_is_left(change):
        return None
    charged = list(units(change, Counter(change.before.holding), (), spared_by))
    return _ending_booking(change) if charged else None


def _is_on_trial(change: Transition, spared_by: list[Rule]) -> bool:
    in_service = change.timeline.in_service
    trial = change.tariff.rule(FreeTrial, max(in_service, change.tariff.first_day))
    if trial and change.day <= in_service + trial.days * DAY:
        spared_by.append(trial)
        return True
    return False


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


def _removed(
    change: Transition, promised: Counter[Key], elements: tuple[str, ...], spared_by: list[Rule]
) -> Counter[Key]:
    """Return the units that are removed, less those that are exchanged for something that keeps the promise."""
    assert change.before
    removed = change.removed()
    for exchange in change.exchanges:
        if exchange.old in promised and selects(elements, exchange.new):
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
