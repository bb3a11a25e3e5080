"""Replays the services as they stand, without the order, and with it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date

from common.periods import DAY
from common.words import long_date
from orders.quoting.draft import OrderContext, OrderDraft
from orders.quoting.quote import VoidedLine
from orders.replay.service import Failure, Replayed
from orders.replay.together import replay_together
from orders.timeline import Timeline
from orders.timeline.booking import AT_TERM_END, Booking
from orders.timeline.facts import ChargeFact, DeferralFact, TenureFact, TermFact
from tariffs.catalog import Tariff


def start(order: OrderDraft) -> None:
    """Set the services as they stand, and as they would be without the order."""
    context = order.context
    order.current = _timelines(_replayed(order, _known(context), without=context.ignored_orders))
    order.before = _timelines(_replayed(order, _known(context), without={*context.ignored_orders, context.order_id}))


def add_order(order: OrderDraft) -> None:
    """Set the services with the order. Refuse a line that does not fit, or that a later order cannot follow."""
    results = _with_order(order)
    while _renewals_follow(order, results):
        results = _with_order(order)
    for code, replayed in results.items():
        order.after[code] = replayed.timeline
        for failure in replayed.failures:
            if failure.booking.order_id == order.context.order_id:
                order.refuse(code, "not_eligible" if failure.misfit.not_eligible else "invalid", failure.misfit.message)
                order.lines = [
                    line for line in order.lines if (line.code, line.line.action) != (code, failure.booking.action)
                ]
            elif failure.booking.order_id in _live_orders(order.current[code], failure.booking.action):
                _displace(order, code, failure)


def _renewals_follow(order: OrderDraft, results: Mapping[str, Replayed]) -> bool:
    """Move each renewal to the new end of its term, if re-dating the order has moved that. Return whether any moved."""
    moved = {}
    for code, replayed in results.items():
        renewals = [failure.booking for failure in replayed.failures if failure.booking.action in AT_TERM_END]
        for renewal in renewals:
            old = order.current[code].latest_term(renewal.day - DAY) if code in order.current else None
            term = _same_term(replayed.timeline, old) if old else None
            if term and not term.cut_short_on and (code, renewal.order_id) not in order.renewal_days:
                moved[code, renewal.order_id] = term.ends_on
    order.renewal_days |= moved
    return bool(moved)


def _same_term(timeline: Timeline, old: TermFact) -> TermFact | None:
    """Return the term that the same order now gives or, if `old` is a renewal of that, the same renewal."""
    signed = old.signed
    alike = [term for term in timeline.terms if (term.order_id, term.months) == (signed.order_id, signed.months)]
    term = alike[-1] if alike and signed.order_id else None
    for _ in range(old.renewal.number if old.renewal else 0):
        term = timeline.renewal_after(term) if term else None
    return term


def replay_again(order: OrderDraft) -> None:
    """Bring the services up to date with the lines' bookings, keeping the order's fees and deferrals so far."""
    order.after = _timelines(_with_order(order))


def add_facts(
    order: OrderDraft, code: str, charges: Collection[ChargeFact] = (), deferrals: Collection[DeferralFact] = ()
) -> None:
    timeline = order.after[code]
    charges, deferrals = (*timeline.charges, *charges), (*timeline.deferrals, *deferrals)
    order.after[code] = replace(timeline, charges=charges, deferrals=deferrals)


def changed(order: OrderDraft) -> dict[str, Timeline]:
    """Return the services that the order changes, its own first."""
    codes = dict.fromkeys([*order.codes(), *order.after])
    return {code: order.after[code] for code in codes if order.after[code] != order.current.get(code)}


def not_yet_installed(tariff: Tariff, code: str, first_tenure: TenureFact) -> Timeline:
    """Return the timeline of a new service, before its installation is played."""
    day = first_tenure.day
    return Timeline(0, code, tariff, in_service=day, bill_from=day, disconnected_on=day, tenures=(first_tenure,))


def _known(context: OrderContext) -> dict[str, Timeline]:
    """Return the stored services, and those whose installation another order has had accepted."""
    known = dict(context.timelines)
    for code, bookings in context.pending.items():
        for booking in bookings:
            if booking.offering and code not in known:
                first_tenure = TenureFact(booking.day, booking.account_id, booking.site)
                known[code] = not_yet_installed(context.catalog[booking.offering], code, first_tenure)
    return known


def _with_order(order: OrderDraft) -> dict[str, Replayed]:
    new_services = {line.code: line.before for line in order.lines if line.code not in order.context.timelines}
    stored = {**_known(order.context), **new_services}
    return _replayed(order, stored, without={*order.context.ignored_orders, order.context.order_id}, adding=True)


def _replayed(
    order: OrderDraft, stored: Mapping[str, Timeline], *, without: Collection[int], adding: bool = False
) -> dict[str, Replayed]:
    """Replay the services with every completed and accepted order but those in `without`, and perhaps with this one."""
    timelines, bookings = {}, {}
    for code, timeline in stored.items():
        known = [*timeline.bookings, *order.context.pending.get(code, ())]
        bookings[code] = [booking for booking in known if booking.order_id not in without]
        charges = [fact for fact in timeline.charges if fact.order_id not in without]
        deferrals = [fact for fact in timeline.deferrals if fact.order_id not in without]
        if adding:
            so_far = order.after.get(code)
            bookings[code], charges = _with_renewal_days(order, code, bookings[code], charges)
            bookings[code] += [line.booking for line in order.lines_of(code)]
            if so_far:
                charges += [fact for fact in so_far.charges if fact.order_id == order.context.order_id]
                own = [fact for fact in so_far.deferrals if fact.order_id == order.context.order_id]
                deferrals += [replace(fact, settled_on=None) for fact in own]
        bookings[code].sort(key=lambda booking: (booking.id is None, booking.id))
        timelines[code] = replace(timeline, charges=tuple(charges), deferrals=tuple(deferrals))
    return replay_together(timelines, bookings, order.customer.id, _days(order))


def _with_renewal_days(
    order: OrderDraft, code: str, bookings: list[Booking], fees: list[ChargeFact]
) -> tuple[list[Booking], list[ChargeFact]]:
    """Return the bookings and their fees, with each renewal that follows a re-dated term on its new day."""
    for index, booking in enumerate(bookings):
        day = order.renewal_days.get((code, booking.order_id))
        if day and booking.action in AT_TERM_END:
            bookings[index] = replace(booking, day=day)
            for place, fee in enumerate(fees):
                if (fee.order_id, fee.day) == (booking.order_id, booking.day):
                    fees[place] = replace(fee, day=day)
    return bookings, fees


def _days(order: OrderDraft) -> set[date]:
    """Return the order's effective date, and the one that it had if it is being changed."""
    days = {order.day}
    for timeline in order.context.timelines.values():
        for booking in timeline.bookings:
            if booking.order_id == order.context.order_id and booking.action not in (*AT_TERM_END, "payoff"):
                days.add(booking.day)
    return days


def _timelines(replayed: Mapping[str, Replayed]) -> dict[str, Timeline]:
    return {code: result.timeline for code, result in replayed.items()}


def _live_orders(timeline: Timeline, action: str) -> set[int]:
    return {booking.order_id for booking in timeline.bookings if booking.action == action and not booking.void}


def _displace(order: OrderDraft, code: str, failure: Failure) -> None:
    """Name another order's line that this one voids, or refuse this one if the other cannot simply lapse."""
    booking, when = failure.booking, long_date(failure.booking.day)
    # What a seller booked is the buyer's once it has gone with the service.
    theirs = order.customer.id in (booking.account_id, order.current[code].tenure_on(booking.day).account_id)
    if failure.misfit.lapses and theirs and not booking.buyer_id:
        description = f"{_in_words(booking)} {code} on {when} (order {booking.order_id})"
        order.note(code, f"This cancels {description}.")
        order.voids.append(VoidedLine(order=booking.order_id, service=code, description=description))
    elif theirs or order.context.by_staff:
        message = (
            f"Order {booking.order_id} takes effect on {when}, and would no longer make sense: {failure.misfit.message}"
        )
        order.refuse(code, "invalid", message, instead=f"Void or move order {booking.order_id} first.")
    else:
        order.refuse(code, "invalid", f"{code} is passing to another customer. Please contact us.")


def _in_words(booking: Booking) -> str:
    nouns = {
        "renew": f"the {booking.term_months}-month renewal of",
        "non-renew": "the notice not to renew",
        "convert": "the change of term of",
        "suspend": "the suspension of",
        "restore": "the restoration of",
    }
    return nouns.get(booking.action, f"the {booking.action} of")
