"""Tests the services as the order would leave them, on its own day and on the days of every later order."""

from orders.charges.dated import dated_charges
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
                    order.refuse(code, fault.code, fault.why, instead=fault.instead, paragraph=fault.paragraph)


def check_other_accounts(order: OrderDraft) -> None:
    """Refuse an order that would cost another account something, apart from what goes with a transfer that it makes."""
    for code, after in order.after.items():
        current = order.current.get(code)
        others = {tenure.account_id for tenure in after.tenures} - {order.customer.id}
        if not (current and others) or order.speaks_for_all(code):
            continue
        if any(_cents_owed(after, other) > _cents_owed(current, other) for other in others):
            order.refuse(code, "invalid", f"{code} passes to another customer, who would have to pay for this.")


def _cents_owed(timeline: Timeline, account_id: int) -> int:
    return sum(charge.cents for charge in dated_charges(timeline) if charge.account_id == account_id)
