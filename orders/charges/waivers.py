"""When leaving a term costs nothing: the term is carried into a new one, or its units are waived."""

from common.periods import DAY, months_between
from orders.charges.promises import commitment
from orders.charges.transition import Transition
from orders.timeline import State
from orders.timeline.booking import Successor
from tariffs.keys import Key, count, selects
from tariffs.provisions.base import Rule
from tariffs.provisions.changing import MidTermConversion
from tariffs.provisions.termination import CircumstanceWaiver, ReplacementWaiver, Speed, Termination, Waiver


def carrying_rule(change: Transition) -> Rule | None:
    """Return the provision that lets a term end today at no charge for the units that stay, if there is one."""
    term, move = change.broken_term(), change.move()
    if not (term and change.before and change.after):
        return None
    as_long = change.after.term_months >= term.months
    if not move:
        return _carrying_conversion(change, change.before, change.after)
    rule = move.move_rule(change.tariff)
    if rule.termination == "always" or (rule.one_at_a_time and move.moves_with_others):
        return None
    if rule.termination == "not-even-month-to-month" or (rule.new_term and as_long):
        return rule
    if rule.termination == "never" and not rule.new_term and change.after.term:
        return rule
    return _carrying_conversion(change, change.before, change.after) if as_long else None


def _carrying_conversion(change: Transition, before: State, after: State) -> Rule | None:
    old, new = before.term_months, after.term_months
    if not new:
        return None
    for conversion in change.rules(MidTermConversion):
        if conversion.cost == "free" or (conversion.cost == "free-to-a-longer-term" and new > old):
            return conversion
        if conversion.cost == "termination" and new >= old and new_options(change):
            return conversion
    for waiver in change.rules(CircumstanceWaiver):
        if waiver.when == "upgraded-on-a-new-term" and new >= old and _is_upgraded_in_place(change, before, after):
            return waiver
        is_added = count(waiver.added, after.holding) and not count(waiver.added, before.holding)
        if waiver.when == "adding-an-element" and is_added:
            return waiver
    return None


def new_options(change: Transition) -> list[Key]:
    """Return the committed items that the day's orders bring in by a change of plan, even if it starts later.

    That tells a change of payment option from a mere change of package, which touches nothing committed.
    """
    orders = {booking.order_id for booking in change.bookings if booking.day == change.day}
    committed = tuple(selector for rule in change.tariff.rules(Termination, change.day) for selector in rule.elements)
    swapped_in = [fact for fact in change.timeline.items if fact.plan_change and fact.quantity]
    ordered_today = [fact.key for fact in swapped_in if fact.order_id in orders and fact.day >= change.day]
    return [key for key in ordered_today if selects(committed, key)]


def _is_upgraded_in_place(change: Transition, before: State, after: State) -> bool:
    """Return whether the order that starts the new term also adds something, and nothing committed is given up."""
    if any(commitment(change.tariff, before, key, change.day) for key in change.removed()):
        return False
    signed_by = after.term.order_id if after.term else None
    added = change.added()
    return any(booking.order_id == signed_by and added.keys() & booking.quantities for booking in change.bookings)


def waived_units(change: Transition, key: Key, quantity: int) -> tuple[int, Waiver | None]:
    """Return how many of the units that leave a term are waived, by the waiver that covers the most."""
    most, best = 0, None
    for waiver in change.rules(Waiver):
        if not waiver.elements or selects(waiver.elements, key):
            units = _units_under(change, waiver, key, quantity)
            if units > most:
                most, best = units, waiver
    return most, best


def _units_under(change: Transition, waiver: Waiver, key: Key, quantity: int) -> int:
    before = change.before
    assert before
    successors = _successors(change)
    if isinstance(waiver, ReplacementWaiver):
        replaced = any(_replaces(change, before, waiver, successor) for successor in successors)
        return quantity if replaced and change.meets_age_and_term(waiver) else 0
    assert isinstance(waiver, CircumstanceWaiver)
    # A new service of the same offering, at the same site and on the same order.
    alike = [
        new for new in successors if new.same_order and (new.product, new.site) == (change.tariff.code, before.site)
    ]
    if waiver.when == "adding-an-element" and not count(waiver.added, before.holding):
        return min(quantity, sum(new.holding.get(key, 0) for new in alike if count(waiver.added, new.holding)))
    applies = {
        "moving": change.move() is not None,
        "the-carrier-requires-it": any(booking.required_by_carrier for booking in change.bookings),
        "upgraded-at-the-site": any(_is_upgrade(change, before, new) for new in alike),
    }
    return quantity if applies.get(waiver.when) else 0


def _successors(change: Transition) -> list[Successor]:
    successors: list[Successor] = []
    for booking in change.bookings:
        successors += booking.successors
        if booking.replaced_by_outside:
            successors.append(booking.replaced_by_outside)
    return successors


def _replaces(change: Transition, before: State, waiver: ReplacementWaiver, new: Successor) -> bool:
    assert before.term
    months_needed = 0 if waiver.any_term else months_between(change.day, before.term.expires_on + DAY)
    if new.kbps is None or new.term_months < max(waiver.shortest_term, months_needed):
        return False
    if waiver.product:
        if new.product != waiver.product or not (new.named or new.site == before.site):
            return False
    elif not new.named or (new.product == change.tariff.code and waiver.speed != "higher"):
        return False
    speed = change.tariff.rule(Speed, change.day)
    old_kbps = speed.of(before.holding) if speed else 0
    return {"any": True, "at-least-equal": new.kbps >= old_kbps, "higher": new.kbps > old_kbps}[waiver.speed]


def _is_upgrade(change: Transition, before: State, new: Successor) -> bool:
    """Return whether a new service on a term has all that the old term commits, and more units in all."""
    committed = [key for key in before.holding if commitment(change.tariff, before, key, change.day)]
    keeps_all = all(new.holding.get(key, 0) >= before.holding[key] for key in committed)
    return bool(new.term_months) and keeps_all and sum(new.holding.values()) > sum(before.holding.values())
