"""The charges of one day for changing a plan, or the type of a unit."""

from collections import Counter
from collections.abc import Iterator

from orders.charges.transition import Transition
from orders.timeline.booking import Booking
from orders.timeline.charge_basis import Units
from orders.timeline.facts import ChargeFact
from tariffs.keys import Key, selects
from tariffs.provisions.changing import PlanChange


def change_charges(change: Transition) -> Iterator[ChargeFact]:
    """Yield the charge for a change of plan that is ordered for this day, and for each unit that is exchanged."""
    if not change.after:
        return
    if not (change.new_term() or change.broken_term()):
        for rule in change.rules(PlanChange):
            booking = next((booking for booking in change.bookings if changes_plan(change, booking, rule)), None)
            if booking and rule.charge:
                yield _charge(change, booking, Key.parse(rule.charge), quantity=1)

    counts: Counter[Key] = Counter()
    bookings = {}
    for exchange in change.exchanges:
        if exchange.rule.charge:
            key = Key.parse(exchange.rule.charge)
            counts[key] += exchange.quantity
            bookings[key] = change.booking_for(exchange.new)
    for key, quantity in counts.items():
        # An order may also ask for the work by name. The larger count is charged, once.
        named = _units_named(change, key)
        if quantity > named:
            yield _charge(change, bookings[key], key, quantity=quantity - named, may_be_first=not named)


def changes_plan(change: Transition, booking: Booking, rule: PlanChange) -> bool:
    """Return whether one of this day's own bookings changes a plan under the rule, even if that starts later."""
    swapped = [fact for fact in change.timeline.items if fact.plan_change and fact.order_id == booking.order_id]
    named = [fact.key for fact in swapped if fact.key in booking.quantities]
    return booking.day == change.day and any(selects(rule.elements, key) for key in named)


def _units_named(change: Transition, key: Key) -> int:
    recipes = [fact.recipe for fact in change.timeline.charges if (fact.day, fact.key) == (change.day, key)]
    return sum(recipe.first + recipe.further for recipe in recipes if isinstance(recipe, Units))


def _charge(change: Transition, booking: Booking, key: Key, *, quantity: int, may_be_first: bool = True) -> ChargeFact:
    state = change.after
    assert state
    first = 1 if may_be_first and key not in booking.not_first else 0
    return ChargeFact(
        day=change.day,
        account_id=booking.account_id,
        kind="nonrecurring",
        key=key,
        description=change.tariff.label(key),
        paragraph="",
        recipe=Units(state.term_months, first, quantity - first, state.percent_off_everything, if_priced=True),
        deferred=booking.deferred,
        order_id=booking.order_id,
    )
