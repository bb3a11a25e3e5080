"""Tests the services as the order would leave them, on its own day and on the days of every later order."""

from common.money import show_cents
from common.words import long_date
from orders import eligibility
from orders.charges.dated import dated_charges
from orders.charges.transition import transition_on, transitions
from orders.quoting.draft import OrderDraft
from orders.replay.faults import faults
from orders.timeline import Timeline


def check(order: OrderDraft) -> None:
    """Refuse the order for each fault that the services would have with it, and do not have now."""
    for code, after in order.after.items():
        current = order.current.get(code)
        if after != current:
            known = list(faults(current)) if current else []
            for fault in faults(after):
                if fault not in known:
                    order.refuse(
                        code, fault.code, fault.why, instead=fault.instead, paragraph=fault.paragraph, by_date=True
                    )
            if current and not (order.voiding and order.context.by_staff):
                _check_closures(order, current, after)


def _check_closures(order: OrderDraft, current: Timeline, after: Timeline) -> None:
    """Refuse an order that makes another do what is closed: add an item that it was to reduce, or start a term."""
    tariff, day = after.tariff, order.ordered_on
    for change in transitions(after):
        was = transition_on(current, change.day)
        if change.before and all(booking.order_id != order.context.order_id for booking in change.bookings):
            named = {key for booking in change.bookings for key in booking.quantities}
            added = (change.added() - was.added()).keys() & named
            if added:
                for closure in eligibility.closures(
                    tariff, "change", order.customer, day, added, change.before.holding
                ):
                    instead = f"The order for {long_date(change.day)} would then add something, so withdraw it first."
                    order.refuse(after.code, "closed", closure, instead=instead)
            term = change.new_term()
            if term and not was.new_term():
                for term_closure in eligibility.term_closures(tariff, "install", term.months, day, current):
                    order.refuse(after.code, "term_not_offered", term_closure)


def check_other_accounts(order: OrderDraft) -> None:
    """Refuse an order that would cost another account something, apart from what goes with a transfer that it makes."""
    for code, after in order.after.items():
        current = order.current.get(code)
        others = {tenure.account_id for tenure in after.tenures} - {order.customer.id}
        if not (current and others) or order.is_as_accepted():
            continue  # What was accepted before a transfer goes with it.
        more = max(_cents_owed(after, other) - _cents_owed(current, other) for other in others)
        if more > 0 and order.speaks_for_all(code):
            order.note(
                code, f"{show_cents(more)} more of its one-time charges and installments fall to its other owner."
            )
        elif more > 0:
            order.refuse(code, "invalid", f"{code} passes to another customer, who would have to pay for this.")


def _cents_owed(timeline: Timeline, account_id: int) -> int:
    return sum(charge.cents for charge in dated_charges(timeline) if charge.account_id == account_id)
