"""An order's life: quoted, accepted, then completed or cancelled. Each step works it out afresh under a lock.

`undoing` has what can be done to it afterwards.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import NoReturn

from django.db import IntegrityError, transaction
from django.utils import timezone

from accounts.models import Account
from common.errors import Refused
from common.history import Audit
from common.words import listed, long_date
from orders.models import BillingMark, Order, OrderService
from orders.ordering import acceptance, completion, confirmation, context
from orders.quoting import cancelling
from orders.quoting.draft import OrderContext
from orders.quoting.engine import Outcome, work_out
from orders.quoting.quote import Quote, Refusal
from orders.quoting.request import OrderRequest
from orders.timeline.booking import AT_TERM_END

Status = Order.Status
MOVES = {
    Status.QUOTED: {Status.QUOTED, Status.ACCEPTED, Status.CANCELLED},
    Status.ACCEPTED: {Status.QUOTED, Status.COMPLETED, Status.CANCELLED},
    Status.COMPLETED: {Status.VOIDED},
    Status.VOIDED: set(),
    Status.CANCELLED: set(),
}


@dataclass(frozen=True)
class Actor:
    """The user who is acting on an order, what they may do, and the time."""

    user_id: int
    now: datetime
    is_staff: bool = True
    may_override: bool = False

    @property
    def today(self) -> date:
        return timezone.localdate(self.now)

    def audit(self, reason: str) -> Audit:
        return Audit(self.user_id, reason)


class OrderRefused(Refused):
    """The order cannot be taken. `quote.refusals` says why."""

    def __init__(self, quote: Quote) -> None:
        super().__init__(" ".join(refusal.message for refusal in quote.refusals))
        self.quote = quote


class PriceChanged(Refused):
    """Nothing was done, because the price is no longer the one that the customer saw."""


class QuoteLapsed(Refused):
    """The quote is too old to accept."""


class WaitsForAnother(Refused):
    """The order cannot be completed before another accepted order that it counts on."""


def refuse(message: str) -> NoReturn:
    """Raise OrderRefused with one message."""
    raise OrderRefused(Quote(refusals=[Refusal(code="invalid", message=message)]))


def quote(request: OrderRequest, actor: Actor, order: Order | None = None) -> Quote:
    """Price an order, or say why it is refused. Nothing is stored."""
    if request.overrides and not actor.may_override:
        return Quote(refusals=[Refusal(code="invalid", message="An override needs a user who has that permission.")])
    gathered = context.load_context(request, actor.today, by_staff=actor.is_staff, order=order)
    return work_out(request, gathered).quote


@transaction.atomic
def create(request: OrderRequest, actor: Actor) -> Order:
    """Quote a request and store it as an order.

    A repeat of a request with the same reference returns the order that it made before.
    """
    context.lock(request)
    if request.reference:
        known = Order.objects.filter(account__code=request.account, reference=request.reference).first()
        if known:
            if known.request != request:
                refuse(f"The reference {request.reference} belongs to {known}, which asks for something else.")
            return known
    priced = _unless_refused(quote(request, actor))
    order = Order(
        account=Account.objects.get(code=request.account), reference=request.reference, created_by_id=actor.user_id
    )
    _save_version(order, request, priced, actor, "Quoted")
    return order


@transaction.atomic
def amend(order: Order, request: OrderRequest, actor: Actor) -> None:
    """Replace an order's request and quote it again. It then needs accepting again."""
    if request.account != order.account.code:
        refuse("An order cannot pass to another account.")
    context.lock(request)
    was = _move(order, Status.QUOTED)
    if not actor.is_staff and (order.by_staff or acceptance.last_accepted(order)):
        raise Refused(f"Only our staff can amend {order}. Please contact us.")
    if was == Status.ACCEPTED:
        order.amendments += 1
    order.accepted_by, order.accepted_at, order.signed_by = None, None, ""
    priced = _unless_refused(quote(request, actor, order))
    _save_version(order, request, priced, actor, "Amended")
    if acceptance.last_accepted(order):
        confirmation.queue(order, actor.today, confirmation.QUOTED_AGAIN)


def accept(
    order: Order, actor: Actor, *, version: int, signed_by: str, confirmed_voids: Collection[int] | None = None
) -> None:
    """Record the customer's acceptance, and complete the order too if it needs no work in the field.

    `version` is the quote that the customer saw. If that is out of date, the new quote is stored and PriceChanged is
    raised. `confirmed_voids` are the orders that they agree to lose; None takes them to be those that the quote names.
    """
    with transaction.atomic():
        context.lock(order.request)
        order.refresh_from_db()
        if order.version == version and order.status in (Status.ACCEPTED, Status.COMPLETED):
            return  # A second click.
        was = _move(order, Status.ACCEPTED)
        request = _as_of_today(order, actor)
        gathered = context.load_context(request, actor.today, by_staff=order.by_staff, order=order)
        outcome = work_out(request, gathered)
        fresh = _unless_refused(outcome.quote)
        if version == order.version and fresh.price == order.quote.price:
            _check_confirmed(fresh, confirmed_voids)
            _record_acceptance(order, outcome, actor, signed_by)
            return
        order.status = was
        if fresh.price != order.quote.price:
            order.version += 1
            _set_quote(order, fresh)
            order.save_by(actor.audit("Quoted again, because the price had changed"))
    # Raised outside the transaction, so that the new quote is kept.
    raise PriceChanged("The price has changed since this was quoted, so nothing was accepted. This is the new quote.")


def _as_of_today(order: Order, actor: Actor) -> OrderRequest:
    """Return the request that is being accepted. Raise if the quote has lapsed, or if a customer would back-date it."""
    request = order.request
    if actor.today > order.valid_until:
        raise QuoteLapsed(f"This quote lapsed after {long_date(order.valid_until)}, so it must be quoted again.")
    if actor.is_staff:
        return request
    if request.effective_on and request.effective_on < actor.today and not order.only_renews:
        refuse(f"This was to take effect on {long_date(request.effective_on)}, which has passed. Ask for a new quote.")
    # An order date that staff gave is not the customer's to use, unless they did order on that day.
    earlier = acceptance.last_accepted(order)
    if earlier and request.effective_on and earlier.ordered_on == request.ordered_on:
        return request
    return request.model_copy(update={"ordered_on": None})


def _check_confirmed(fresh: Quote, confirmed_voids: Collection[int] | None) -> None:
    if confirmed_voids is not None:
        unconfirmed = [line.description for line in fresh.voids if line.order not in confirmed_voids]
        if unconfirmed:
            raise Refused(f"This would cancel {listed(unconfirmed)}. Please confirm that first.")


def _record_acceptance(order: Order, outcome: Outcome, actor: Actor, signed_by: str) -> None:
    if outcome.quote.starts_a_term and not signed_by:
        raise Refused("A term needs a recorded acceptance. Give the name of whoever agreed to it for the customer.")
    _set_quote(order, outcome.quote)
    order.accepted_by_id, order.accepted_at, order.signed_by = actor.user_id, actor.now, signed_by
    order.save_by(actor.audit(f"Accepted by {signed_by}" if signed_by else "Accepted"))
    acceptance.keep_bookings(order, outcome)
    installed = [line.service for line in order.request.lines if line.action == "install"]
    try:
        with transaction.atomic():
            order.services.filter(code__in=installed).update(waiting=True)
    except IntegrityError:
        refuse("Another order has just taken one of these service codes.")
    confirmation.queue(order, actor.today)
    if all(line.action in (*AT_TERM_END, "convert", "payoff") and not line.items for line in order.request.lines):
        try:
            complete(order, actor)
        except WaitsForAnother:
            order.refresh_from_db()


def complete(order: Order, actor: Actor, effective_on: date | None = None) -> None:
    """Complete an accepted order, and store its changes to the services. It keeps the quote that was accepted.

    `effective_on` is for work that was done on another day than planned. If the order would now cost more than was
    accepted, it is quoted again for a new acceptance, and PriceChanged is raised.
    """
    with transaction.atomic():
        _move(order, Status.COMPLETED)
        request = acceptance.as_accepted(order, effective_on)
        gathered = context.load_context(request, actor.today, by_staff=True, order=order, as_accepted=True)
        outcome = work_out(request, gathered)
        fresh = _unless_refused(outcome.quote)
        if acceptance.still_covers(order, request, fresh, gathered):
            if gathered.pending:
                outcome = _on_completed_orders(order, request, gathered, fresh)
            order.effective_on, order.closed_at = fresh.effective_on or order.effective_on, actor.now
            order.save_by(actor.audit("Completed"))
            order.services.update(waiting=False)
            for code, timeline in outcome.timelines.items():
                completion.store(order, gathered.timelines.get(code), timeline, actor.audit(str(order)))
            return
        _quote_again(order, request, fresh, actor)
    # Raised outside the transaction, so that the new quote is kept.
    raise PriceChanged(f"{order} would now cost more than was accepted, so it is quoted again for a new acceptance.")


def _on_completed_orders(order: Order, request: OrderRequest, gathered: OrderContext, fresh: Quote) -> Outcome:
    """Work the order out without those that are only accepted, since they are not stored or billed yet.

    Raise WaitsForAnother if it cannot be done without them, or if its price counted on one accepted before it.
    """
    completed_only = replace(gathered, pending={})
    outcome = work_out(request, completed_only)
    pending = {booking.order_id for bookings in gathered.pending.values() for booking in bookings}
    later = acceptance.accepted_later(gathered)
    earlier = pending - later - {line.order for line in fresh.voids}
    if outcome.quote.refusals or (
        earlier and not acceptance.still_covers(order, request, outcome.quote, completed_only)
    ):
        raise WaitsForAnother(
            f"This depends on order {listed(sorted(earlier or pending), 'or')}, so complete that first."
        )
    return outcome


def _quote_again(order: Order, request: OrderRequest, fresh: Quote, actor: Actor) -> None:
    """Offer an accepted order at its new price. Its bookings go on counting until it is accepted again or cancelled."""
    order.status, order.request_data, order.by_staff = Status.QUOTED, request.as_json(), True
    order.accepted_by, order.accepted_at, order.signed_by = None, None, ""
    order.version, order.quoted_on = order.version + 1, actor.today
    _set_quote(order, fresh)
    order.save_by(actor.audit("Quoted again, because completing it would cost more than was accepted"))
    confirmation.queue(order, actor.today, confirmation.QUOTED_AGAIN)


@transaction.atomic
def cancel(order: Order, actor: Actor, reason: str, costs: Decimal | None = None) -> None:
    """Cancel an order that is not completed, and store any charges for doing so.

    Only an order that has been accepted can cost anything to cancel, even if it has been amended since. `costs` is what
    the carrier has spent on it.
    """
    _move(order, Status.CANCELLED)
    if accepted := acceptance.last_accepted(order):
        if not actor.is_staff and (why := acceptance.why_only_staff(order, actor.today)):
            raise Refused(f"{why} Please contact us.")
        gathered = context.load_context(accepted.request, actor.today, by_staff=True, order=order)
        for tariff, fact in cancelling.charges(accepted.request, gathered, accepted.quote, costs):
            completion.store_charges(order, None, tariff, [fact])
            BillingMark.objects.create(account=order.account, since=fact.day, cause=f"order {order.pk}")
        confirmation.queue(order, actor.today, confirmation.CALLED_OFF)
    elif costs:
        raise Refused("An order that was never accepted has no costs to charge.")
    order.closed_at = actor.now
    order.save_by(actor.audit(f"Cancelled: {reason}"))
    order.services.update(waiting=False)
    order.lines.all().delete()


@transaction.atomic
def place(request: OrderRequest, actor: Actor, signed_by: str) -> Order:
    """Quote, accept and complete an order at once.

    A request with no reference that repeats the account's last order, on the same day, returns that order.
    """
    context.lock(request)
    last = None if request.reference else Order.objects.filter(account__code=request.account).first()
    same_day = last and last.ordered_on == (request.ordered_on or actor.today)
    if last and same_day and last.status == Status.COMPLETED and last.request == request:
        return last
    order = create(request, actor)
    if order.status == Status.QUOTED and acceptance.last_accepted(order):
        raise PriceChanged(f"{order} has been quoted again since it was accepted, so it needs a new acceptance.")
    accept(order, actor, version=order.version, signed_by=request.accepted_by or signed_by)
    if order.status != Status.COMPLETED:
        complete(order, actor)
    return order


def _move(order: Order, to: Order.Status) -> str:
    """Lock and reload the order, set its status without saving, and return the status that it had."""
    context.lock(order.request)
    order.refresh_from_db()
    was = order.status
    if to not in MOVES[Status(was)]:
        raise Refused(f"{order} is {was}, so it cannot become {to.value}.")
    order.status = to
    return was


def _unless_refused(priced: Quote) -> Quote:
    """Return the quote, or raise OrderRefused if it has refusals."""
    if priced.refusals:
        raise OrderRefused(priced)
    return priced


def _set_quote(order: Order, priced: Quote) -> None:
    assert priced.ordered_on
    assert priced.effective_on
    order.quote_data = priced.as_json()
    order.ordered_on = priced.ordered_on
    order.effective_on = priced.effective_on


def _save_version(order: Order, request: OrderRequest, priced: Quote, actor: Actor, reason: str) -> None:
    """Save a request and its quote as the order's next version."""
    order.request_data, order.by_staff = request.as_json(), actor.is_staff
    order.summary = ", ".join(f"{line.action} {line.service}" for line in request.lines)
    order.overridden_by_id = actor.user_id if request.overrides else None
    order.version, order.quoted_on = order.version + 1, actor.today
    _set_quote(order, priced)
    if request.overrides:
        override_reasons = dict.fromkeys(override.reason for override in request.overrides)
        reason += f", with an override: {'; '.join(override_reasons)}"
    order.save_by(actor.audit(reason))
    order.services.all().delete()
    OrderService.objects.bulk_create(
        OrderService(order=order, code=code) for code in {line.service for line in request.lines}
    )
