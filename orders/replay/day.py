"""Appends the facts that follow from one day's bookings. They are taken together, whichever orders they are on."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from common.periods import add_months, billing_period
from orders.charges import waivers
from orders.charges.transition import transition_on
from orders.pricing.base import negotiating_rule
from orders.replay.items import item_facts
from orders.timeline import Timeline
from orders.timeline.booking import Booking
from orders.timeline.facts import DeferralFact, DiscountFact, SuspensionFact, TenureFact, TermFact
from tariffs.keys import Key
from tariffs.provisions.changing import MidTermConversion
from tariffs.provisions.termination import UsageCommitment


def with_day(timeline: Timeline, day: date, bookings: Sequence[Booking]) -> Timeline:
    """Return the timeline with the bookings of `day`. It has none from later days, and these are known to fit."""
    running = _running_term(timeline, day, bookings)
    timeline = replace(timeline, bookings=(*timeline.bookings, *bookings))
    for booking in bookings:
        if booking.action == "install":
            first_tenure = TenureFact(day, booking.account_id, booking.site)
            timeline = replace(timeline, in_service=day, bill_from=day, disconnected_on=None, tenures=(first_tenure,))
    timeline = _with_tenure(timeline, day, bookings)
    timeline = _with_term(timeline, day, bookings, running)
    timeline = _with_signed_rates(timeline, day, bookings)
    state = timeline.on(day)
    assert state
    timeline = replace(timeline, items=(*timeline.items, *item_facts(timeline, state, bookings)))
    timeline = _with_discounts(timeline, day, bookings)
    for booking in bookings:
        timeline = _with_suspension(timeline, booking)
    if any(booking.action == "disconnect" for booking in bookings):
        return replace(timeline.without_terms_from(day), disconnected_on=day)
    if timeline.deferrals and _deferred_charges_fall_due(timeline, day):
        unpaid = unpaid_deferrals(timeline, day)
        settled = [replace(fact, settled_on=day) if fact in unpaid else fact for fact in timeline.deferrals]
        return replace(timeline, deferrals=tuple(settled))
    return timeline


def _with_tenure(timeline: Timeline, day: date, bookings: Sequence[Booking]) -> Timeline:
    old = timeline.tenure_on(day)
    account_id, site = old.account_id, old.site
    for booking in bookings:
        account_id, site = booking.buyer_id or account_id, booking.site or site
    if (account_id, site) == (old.account_id, old.site):
        return timeline
    return replace(timeline, tenures=(*timeline.tenures, TenureFact(day, account_id, site)))


def _running_term(timeline: Timeline, day: date, bookings: Sequence[Booking]) -> TermFact | None:
    """Return the term that the service would have on `day` if the bookings neither started nor broke one."""
    state = timeline.on(day)
    term = state.term if state else None
    is_declined = any(booking.action == "non-renew" for booking in bookings)
    return None if term and term.renewal and is_declined else term


def _with_term(timeline: Timeline, day: date, bookings: Sequence[Booking], running: TermFact | None) -> Timeline:
    """Start the term that the bookings ask for, or that their move brings, in place of the `running` one."""
    months = running.months if running else 0
    choice, move = None, transition_on(timeline, day).move()
    if move and running:
        rule = move.move_rule(timeline.tariff)
        if rule.new_term or (rule.one_at_a_time and move.moves_with_others):
            choice = move
    for booking in bookings:
        # A move that names the length which the service has already lets its term go on.
        goes_on = booking.action == "move" and booking.term_months == (running.months if running else 0)
        if booking.term_months is not None and not goes_on:
            choice, months = booking, booking.term_months
    if not choice:
        return timeline

    earlier = timeline.latest_term(day)
    timeline = timeline.without_terms_from(day)
    if not months:
        return timeline
    calls, rate = choice.minimum_calls, choice.discount_rate
    if earlier and calls is None and rate is None and timeline.tariff.rule(UsageCommitment, day):
        calls, rate = earlier.minimum_calls, earlier.discount_rate
    term = TermFact(
        months, day, minimum_calls=calls, discount_rate=rate, order_id=choice.order_id, commitment=choice.commitment
    )
    if running and choice.term_months is None:  # A move starts the same contract again.
        agreed = running.priced_by.signed_rates
        rates = {key: agreed[key] for key in agreed if negotiating_rule(timeline.tariff, running.priced_by, key)}
        term = replace(term, signed_rates=rates, commitment=choice.commitment or running.commitment)
    return timeline.with_term(term)


def _with_signed_rates(timeline: Timeline, day: date, bookings: Sequence[Booking]) -> Timeline:
    """Put the agreed prices on the day's term. One that is already running takes them only for items that are new."""
    rates: dict[Key, Decimal] = {}
    for booking in bookings:
        rates.update(booking.signed_rates)
    terms = []
    for term in timeline.terms:
        if rates and term.starts_on <= day < term.ends_on:
            is_new = term.starts_on == day and term.order_id is not None
            taken = {key: rate for key, rate in rates.items() if is_new or not timeline.has_had(key, before=day)}
            term = replace(term, signed_rates={**term.signed_rates, **taken})
        terms.append(term)
    return replace(timeline, terms=tuple(terms))


def _with_discounts(timeline: Timeline, day: date, bookings: Sequence[Booking]) -> Timeline:
    """Start and stop discounts. A granted one belongs to the customer, so it never passes to a buyer."""
    discounts = list(timeline.discounts)
    if any(booking.buyer_id for booking in bookings):
        discounts = [discount if discount.termination_percent else _stopped(discount, day) for discount in discounts]
    owner = timeline.tenure_on(day).account_id
    for booking in bookings:
        for index, discount in enumerate(discounts):
            if discount.plan == booking.ends_discount and booking.account_id == owner:
                discounts[index] = _stopped(discount, day)
        for discount in booking.discounts:
            if discount.termination_percent or booking.account_id == owner:
                discounts.append(replace(discount, order_id=booking.order_id))
    return replace(timeline, discounts=tuple(discounts))


def _stopped(discount: DiscountFact, day: date) -> DiscountFact:
    """Stop a granted discount at once. A commitment runs out its time, and only its renewals are stopped."""
    is_running_commitment = discount.termination_percent and discount.starts_on < day
    if discount.ends_on <= day or discount.stopped_on or is_running_commitment:
        return discount
    return replace(discount, ends_on=max(discount.starts_on, day), stopped_on=day, agreed_until=discount.ends_on)


def _with_suspension(timeline: Timeline, booking: Booking) -> Timeline:
    if booking.action == "suspend":
        started = SuspensionFact(booking.day, for_nonpayment=booking.for_nonpayment, order_id=booking.order_id)
        if rule := booking.seasonal_rule(timeline.tariff):
            started = replace(started, seasonal=True, lapses_on=rule.lapses_on(booking.day))
        return replace(timeline, suspensions=(*timeline.suspensions, started))
    if booking.action == "restore":
        *earlier, running = timeline.suspensions
        return replace(timeline, suspensions=(*earlier, replace(running, ends_on=booking.day)))
    return timeline


def unpaid_deferrals(timeline: Timeline, day: date) -> list[DeferralFact]:
    """Return the deferrals that began before `day` and have installments left from it on."""
    unpaid = []
    for fact in timeline.deferrals:
        last_period = add_months(billing_period(fact.day, fact.cycle_day).start, fact.months - 1)
        if not fact.settled_on and fact.day < day <= last_period:
            unpaid.append(fact)
    return unpaid


def _deferred_charges_fall_due(timeline: Timeline, day: date) -> bool:
    change = transition_on(timeline, day)
    move = change.paid_move_rule()
    if any(booking.action == "payoff" for booking in change.bookings) or (move and move.deferred_charges_fall_due):
        return True
    costs_termination = change.broken_term() is not None and waivers.carrying_rule(change) is None
    return costs_termination and any(rule.deferred_charges_fall_due for rule in change.rules(MidTermConversion))
