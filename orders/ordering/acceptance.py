"""What an acceptance binds each side to: the price, the evidence for waivers, and who may still call the order off."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from orders.models import Order, OrderLine, Tenure
from orders.ordering import completion
from orders.quoting import cancelling
from orders.quoting.draft import OrderContext
from orders.quoting.engine import Outcome, work_out
from orders.quoting.quote import Quote
from orders.quoting.request import OrderRequest
from tariffs import snapshot
from tariffs.provisions.installation import CancellationCosts, OrderCharge


def keep_bookings(order: Order, outcome: Outcome) -> None:
    """Store an accepted order's bookings, in place of any earlier ones. Other orders now reckon with them."""
    order.lines.all().delete()
    for code, timeline in outcome.timelines.items():
        for booking in timeline.bookings:
            if booking.order_id == order.pk:
                completion.store_booking(order, code, replace(booking, id=None))


def last_accepted(order: Order) -> Order | None:
    """Return the order as it was when it was last accepted, or None if it never was."""
    record = order.history.filter(status=Order.Status.ACCEPTED).order_by("-history_id").first()
    return record.instance if record else None


def as_accepted(order: Order, effective_on: date | None = None) -> OrderRequest:
    """Return the order's request, dated so that the rules of the day of its acceptance apply."""
    request = order.request
    dates = {"ordered_on": order.ordered_on, "effective_on": effective_on or request.effective_on}
    return request.model_copy(update=dates)


def costs_more(fresh: Quote, accepted: Quote) -> bool:
    """Return whether a quote asks more of the customer than the one that they accepted."""
    if fresh.one_time > accepted.one_time or _installments(fresh) > _installments(accepted):
        return True
    if {line.order for line in fresh.voids} - {line.order for line in accepted.voids}:
        return True
    agreed = {service.service: service for service in accepted.services}
    for service in fresh.services:
        was = agreed[service.service]
        more_a_month = (service.monthly or 0) - (was.monthly or 0)
        # The service may cost more on another day even without the order, as when its term has ended by then.
        more_anyway = (service.monthly_before or 0) - (was.monthly_before or 0)
        if more_a_month > max(more_anyway, 0):
            return True
    return False


def _installments(quote: Quote) -> Decimal:
    return sum((installment.amount for installment in quote.installments), Decimal(0))


def still_covers(order: Order, request: OrderRequest, fresh: Quote, context: OrderContext) -> bool:
    """Return whether the order's acceptance covers carrying out `request`, whose quote is now `fresh`.

    An order that was accepted afterwards has carried what the two do to each other, so this one is measured without it.
    """
    later = accepted_later(context)
    if not later:
        return not costs_more(fresh, order.quote)
    alone = work_out(request, replace(context, ignored_orders=context.ignored_orders | later)).quote
    if not alone.refusals and costs_more(alone, order.quote):
        return False
    # A new day must not make those later orders cost more either.
    as_planned = work_out(as_accepted(order), context).quote if fresh.effective_on != order.effective_on else fresh
    return bool(as_planned.refusals) or fresh.one_time <= max(as_planned.one_time, order.quote.one_time)


def accepted_later(context: OrderContext) -> frozenset[int]:
    """Return the orders that were accepted after this one. Bookings get their ids as they are accepted."""
    own = [booking.id or 0 for bookings in (context.accepted or {}).values() for booking in bookings]
    later = set()
    for code, timeline in context.timelines.items():
        for booking in (*timeline.bookings, *context.pending.get(code, ())):
            if own and (booking.id or 0) > max(own):
                later.add(booking.order_id)
    return frozenset(later)


def why_only_staff(order: Order, today: date, *, putting_off: bool = False) -> str:
    """Return why a customer cannot withdraw an order that they have accepted, or put it off. Blank if they can."""
    accepted = last_accepted(order) or order
    if any(day <= today for day in order.lines.values_list("day", flat=True)):
        return f"{order} is already due to have taken effect, so only our staff can change it."
    for line in accepted.request.lines:
        is_ours = line.action in ("suspend", "restore") and accepted.by_staff
        if is_ours or line.action == "transfer" or line.for_nonpayment or line.required_by_carrier:
            return f"Only our staff can change {order}."
    codes = order.lines.values("code")
    sold = Tenure.objects.filter(service__code__in=codes, ends_on=None).exclude(account=order.account_id)
    if sold.exists() or OrderLine.objects.filter(code__in=codes, action="transfer", service=None).exists():
        return f"{order} goes with a transfer to another customer, so only our staff can change it."
    if _costs_to_change(accepted, today, putting_off=putting_off):
        return f"Work on {order} may have begun, so only our staff can {'move' if putting_off else 'cancel'} it."
    return ""


def _costs_to_change(accepted: Order, today: date, *, putting_off: bool) -> bool:
    """Return whether the tariff charges for calling the order off, or for altering it."""
    actions = {(line.action, line.service) for line in accepted.request.lines}
    charged = {charge.service for charge in accepted.quote.charges if charge.kind == "nonrecurring"}
    for service in accepted.quote.services:
        tariff, is_new = snapshot.current()[service.offering], ("install", service.service) in actions
        if putting_off:
            costs = is_new and any("amend" in rule.occasions for rule in tariff.rules(OrderCharge, today))
        else:
            has_work = is_new or service.service in charged
            costs = bool(is_new and cancelling.cancellation_charges(tariff, today))
            costs = costs or (has_work and tariff.rule(CancellationCosts, today) is not None)
        if costs:
            return True
    return False
