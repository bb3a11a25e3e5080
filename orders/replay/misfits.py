"""Why a booking makes no sense on a timeline, whatever the tariff says."""

from datetime import date
from typing import NamedTuple

from common.periods import DAY
from common.words import long_date
from orders.replay.day import unpaid_deferrals
from orders.timeline import State, Timeline
from orders.timeline.booking import Booking
from orders.timeline.renewing import renewal_of
from tariffs.keys import Holding, Key

# What a seller has booked of these goes with the service to its buyer.
_GO_WITH_A_TRANSFER = ("renew", "non-renew", "convert", "change")


class Misfit(NamedTuple):
    """The reason that a booking cannot be carried out."""

    message: str
    lapses: bool = False
    """An earlier order may do this to it, and it is then void. Otherwise the earlier order is refused."""
    not_eligible: bool = False


def misfit(timeline: Timeline, booking: Booking) -> Misfit | None:
    """Return what stands in a booking's way, on a timeline that has everything before it."""
    code, day = timeline.code, booking.day
    if booking.action == "install":
        return None
    if timeline.disconnected_on == timeline.in_service:
        return Misfit(f"{code} was never installed.")
    if day < timeline.in_service:
        return Misfit(f"{code} starts on {long_date(timeline.in_service)}.")
    if not _is_the_customers(timeline, booking):
        return Misfit(f"{code} is another customer's on {long_date(day)}.")
    state = timeline.on(day)
    if not state:
        return Misfit(f"{code} is disconnected from {long_date(timeline.disconnected_on or day)}.", lapses=True)
    return _misfit_of_action(timeline, state, booking) or _misfit_of_discount(timeline, booking)


def _is_the_customers(timeline: Timeline, booking: Booking) -> bool:
    owners = [timeline.tenure_on(booking.day)]
    if booking.action in _GO_WITH_A_TRANSFER:
        owners += timeline.tenures
    elif booking.action not in ("transfer", "disconnect"):  # A seller may still act on the day of the transfer.
        owners.append(timeline.tenure_on(booking.day - DAY))
    return any(tenure.account_id == booking.account_id for tenure in owners)


def _misfit_of_action(timeline: Timeline, state: State, booking: Booking) -> Misfit | None:
    code, day = timeline.code, booking.day
    ended = timeline.latest_term(day - DAY)
    is_signed = state.term is not None and not state.term.renewal
    match booking.action:
        case "renew" | "non-renew" if not ended or ended.cut_short_on or ended.ends_on != day:
            return Misfit(f"{code} has no term that runs out on {long_date(day - DAY)}.", lapses=True)
        case "renew" if is_signed:
            return Misfit(f"{code} already has a term to follow this one.", lapses=True)
        case "non-renew" if ended and not renewal_of(timeline.tariff, ended):
            return Misfit(f"The term of {code} does not renew itself, so there is nothing to stop.", lapses=True)
        case "non-renew" if any(
            (other.action, other.day, other.void) == ("non-renew", day, False) for other in timeline.bookings
        ):
            return Misfit(f"{code} is already set not to renew on {long_date(day)}.", lapses=True)
        case "convert" if not (state.term or booking.term_months):
            return Misfit(f"{code} is already month-to-month.")
        case "convert" if is_signed and state.term and (state.term.starts_on, state.term.order_id) == (day, None):
            return Misfit(f"{code} already starts a term on {long_date(day)}.")
        case "move" if booking.site == state.site and not booking.required_by_carrier:
            return Misfit(f"{code} is already at {booking.site}.")
        case "transfer" if booking.buyer_id == state.account_id:
            return Misfit(f"{code} already belongs to that account.")
        case "disconnect" if day == timeline.in_service:
            return Misfit(f"{code} starts on {long_date(day)}, so it can be disconnected only after that.")
        case "suspend" if timeline.suspension_on(day):
            return Misfit(f"{code} is already suspended.")
        case "restore" if not timeline.suspension_on(day):
            return Misfit(f"{code} is not suspended on {long_date(day)}.")
        case "payoff" if not unpaid_deferrals(timeline, day):
            return Misfit(f"{code} has no installments left from {long_date(day)}.", lapses=True)
    return None


def _misfit_of_discount(timeline: Timeline, booking: Booking) -> Misfit | None:
    running = [fact for fact in timeline.discounts if max(fact.starts_on, booking.day) < fact.ends_on]
    if booking.discounts:
        # A granted discount may be granted anew, with another percentage.
        others = [fact for fact in running if fact.plan != booking.ends_discount]
        if others:
            message = f"{timeline.code} has the {others[0].name}, which combines with no other discount."
            return Misfit(message, not_eligible=True)
    elif booking.ends_discount and not any(fact.plan == booking.ends_discount for fact in running):
        return Misfit(f"{timeline.code} does not have that discount.", lapses=True)
    return None


def changes_nothing(booking: Booking, without: Timeline, with_it: Timeline) -> bool:
    """Return whether a line that only names items leaves the service holding what it would have held."""
    if booking.action != "change" or booking.has_other_work or booking.discounts or booking.ends_discount:
        return False
    days = {state.days.start for state in (*without.states, *with_it.states)}
    return _new_plans(without) == _new_plans(with_it) and all(
        _holding(without, day) == _holding(with_it, day) for day in days
    )


def _new_plans(timeline: Timeline) -> set[tuple[date, Key, int]]:
    return {(fact.day, fact.key, fact.quantity) for fact in timeline.items if fact.plan_change}


def _holding(timeline: Timeline, day: date) -> Holding:
    state = timeline.on(day)
    return state.holding if state else {}
