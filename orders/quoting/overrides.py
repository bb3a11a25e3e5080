"""What staff with the permission may set aside on an order: a refusal, or the amount of one charge."""

from dataclasses import replace
from decimal import Decimal

from common.money import show_cents, to_cents
from orders.charges import one_time
from orders.charges.derived import one_time_facts
from orders.quoting import rebooking
from orders.quoting.draft import OrderDraft
from orders.quoting.quote import Refusal
from orders.quoting.request import Override
from orders.timeline.booking import Overridden
from orders.timeline.charge_basis import Fixed
from tariffs.keys import selects


def set_refusals_aside(order: OrderDraft) -> list[Refusal]:
    """Drop the refusals that staff have overridden, and return them."""
    set_aside = []
    for override in order.request.overrides:
        for refusal in list(order.refusals):
            if refusal.code == override.refusal and override.service in (None, refusal.service):
                order.refusals.remove(refusal)
                set_aside.append(refusal)
                order.notes.append(f"Staff set aside “{refusal.message}” Reason: {override.reason}")
    return set_aside


def set_amounts(order: OrderDraft) -> None:
    for override in order.request.overrides:
        if override.element and order.lines:
            _set_amount(order, override, override.service or "", override.element)


def _set_amount(order: OrderDraft, override: Override, code: str, element: str) -> None:
    amounts = {}
    if order.lines_of(code):
        timeline = order.after[code]
        for fact in one_time_facts(timeline):
            cents = one_time.price(fact, timeline.tariff, timeline).cents
            if cents > 0 and fact.order_id == order.context.order_id and selects((element,), fact.key):
                amounts[fact] = cents
    if len(amounts) != 1:
        order.refuse("", "invalid", f"{code} has {len(amounts)} charges for {element} here, not one.")
        return
    [(fact, cents)] = amounts.items()
    basis = Fixed(to_cents(override.amount or Decimal(0)), f"Set by staff in place of {show_cents(cents)}")
    order.notes.append(f"{code}: {fact.description}: {basis.why.lower()}. Reason: {override.reason}")
    charges = list(timeline.charges)
    for index, stored in enumerate(charges):
        if (stored.order_id, stored.day, stored.key) == (fact.order_id, fact.day, fact.key):
            charges[index] = replace(stored, recipe=basis)
            order.after[code] = replace(timeline, charges=tuple(charges))
            return
    for line in order.lines_of(code):  # The charge is derived, so the booking must say what it has become.
        line.booking = replace(line.booking, overrides=(*line.booking.overrides, Overridden(fact, basis)))
    rebooking.replay_again(order)
