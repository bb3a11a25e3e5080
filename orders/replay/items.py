"""Turns the quantities in a day's bookings into item facts, some of which wait for the next billing period."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from common.periods import DAY, billing_period
from orders.timeline import State, Timeline
from orders.timeline.booking import Booking
from orders.timeline.facts import ItemFact
from tariffs.catalog import Tariff
from tariffs.keys import Holding, Key, selects
from tariffs.provisions.changing import PlanChange, StartsNextPeriod


def item_facts(timeline: Timeline, state: State, bookings: Sequence[Booking]) -> list[ItemFact]:
    """Return the facts for one day's bookings, given the service as it would be on that day without them."""
    asking = [booking for booking in bookings if booking.quantities]
    if not asking:
        return []
    tariff, last = timeline.tariff, asking[-1]
    wanted, asked_by = _wanted(tariff, state.holding, asking)
    if any(booking.action == "install" for booking in bookings):
        return [ItemFact(last.day, key, wanted[key], order_id=asked_by[key]) for key in wanted if wanted[key]]

    period_start = _next_period(timeline, last)
    plan_day = last.day if _is_renewed(timeline, last.day) else period_start
    today = _differences(state.holding, wanted)
    # Measured against the next period's plan, so that a second change of mind replaces the first.
    ahead = _differences((timeline.on(plan_day) or state).holding, wanted)
    swapped = _swapped_keys(tariff, state, last, wanted=wanted, today=today, ahead=ahead)
    others = [key for key in wanted if key not in swapped and (key in today or key in ahead)]
    # What works only under the new plan waits for it.
    others_wait = bool(swapped) and _breaks_more(tariff, state, last, {key: wanted[key] for key in others})
    waiting = [rule.elements for rule in last.rules_of(StartsNextPeriod, tariff)]

    facts = []
    for key in others:
        day = plan_day if others_wait else last.day
        if today.get(key, 0) > 0 and any(selects(elements, key) for elements in waiting):
            day = period_start
        facts.append(ItemFact(day, key, wanted[key], order_id=asked_by[key]))
        if key in ahead and _is_planned(timeline, key, after=day):  # This replaces what was waiting.
            facts.append(ItemFact(period_start, key, wanted[key], order_id=asked_by[key]))
    facts += [ItemFact(plan_day, key, wanted[key], plan_change=True, order_id=asked_by[key]) for key in swapped]
    return facts


def _wanted(tariff: Tariff, held: Holding, bookings: Sequence[Booking]) -> tuple[dict[Key, int], dict[Key, int]]:
    """Return the quantity of each item that is named, and the order that last names it."""
    holding = dict(held)
    for booking in bookings:
        holding.update(booking.quantities)
    wanted, asked_by = {}, {}
    for booking in bookings:
        for key, quantity in booking.quantities.items():
            meant = tariff.meant(key, holding, booking.day)
            wanted[meant], asked_by[meant] = quantity, booking.order_id
    return wanted, asked_by


def _next_period(timeline: Timeline, booking: Booking) -> date:
    """Return the first day of a billing period that comes after the order's date, and not before its own day."""
    transfers = [other for other in timeline.bookings if other.buyer_id and not other.void]
    cycle_day = max(transfers, key=lambda other: other.day, default=booking).cycle_day
    period = billing_period(booking.day, cycle_day)
    return booking.day if booking.ordered_on < booking.day == period.start else period.end


def _is_renewed(timeline: Timeline, day: date) -> bool:
    """Return whether a term starts on the day after another has run its course."""
    old, new = timeline.latest_term(day - DAY), timeline.latest_term(day)
    return bool(old and new and old.expires_on + DAY == day == new.starts_on)


def _is_planned(timeline: Timeline, key: Key, after: date) -> bool:
    return any(fact.key == key and fact.day > after and not fact.plan_change for fact in timeline.items)


def _differences(held: Holding, wanted: Holding) -> dict[Key, int]:
    return {key: quantity - held.get(key, 0) for key, quantity in wanted.items() if quantity != held.get(key, 0)}


def _swapped_keys(
    tariff: Tariff, state: State, booking: Booking, *, wanted: Holding, today: Holding, ahead: Holding
) -> list[Key]:
    """Return the items that make up a change of plan.

    `today` and `ahead` say how many more or fewer of each item are wanted than the service has today, and in the next
    period. Package A for Package B is such a change. A link that is dropped along with it need not wait, unless the
    service could not work without it under Package A.
    """
    for rule in booking.rules_of(PlanChange, tariff):
        # The end of a term may bring the new plan about first, and it is a change of plan all the same.
        changes = {key: change for key, change in {**today, **ahead}.items() if selects(rule.elements, key)}
        if _is_swap(rule, changes):
            variants = Counter(key.element for key in changes)
            # What is only added or dropped need not wait, so long as the present plan works with it.
            lone = [key for key in changes if variants[key.element] == 1 and key in today]
            apart = [key for key in lone if not selects(rule.also_between_elements, key)]
            at_once = {key: wanted[key] for key in today if key in apart or not selects(rule.elements, key)}
            if _breaks_more(tariff, state, booking, at_once) or not _is_swap(rule, _without(changes, apart)):
                return list(changes)
            return list(_without(changes, apart))
    return []


def _without(changes: Holding, keys: list[Key]) -> dict[Key, int]:
    return {key: change for key, change in changes.items() if key not in keys}


def _is_swap(rule: PlanChange, changes: Holding) -> bool:
    """Return whether one plan is given up for another."""
    going = [key for key, change in changes.items() if change < 0]
    coming = [key for key, change in changes.items() if change > 0]
    if not (going and coming):
        return False
    same_element = {key.element for key in going} & {key.element for key in coming}
    return bool(same_element) or any(selects(rule.also_between_elements, key) for key in changes)


def _breaks_more(tariff: Tariff, state: State, booking: Booking, quantities: Holding) -> bool:
    """Return whether the service would break a requirement with these quantities that it meets without them."""
    holding = {key: quantity for key, quantity in {**state.holding, **quantities}.items() if quantity}
    broken = tariff.unmet(state.holding, state.term_months, booking.ordered_on)
    return any(rule not in broken for rule in tariff.unmet(holding, state.term_months, booking.ordered_on))
