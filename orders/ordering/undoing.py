"""Undoing an order that has been accepted or completed: voiding it, or moving its date.

Nothing that was invoiced changes. The services are played again without the order, or with its new date, and the next
invoice corrects by difference. The order's history keeps what it was before.
"""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from common.errors import Refused
from common.words import long_date
from orders.models import Order
from orders.ordering import acceptance, completion, confirmation, context, lifecycle
from orders.ordering.lifecycle import Actor, OrderRefused, PriceChanged, Status
from orders.quoting.draft import OrderContext
from orders.quoting.engine import Outcome, work_out, work_out_void
from orders.quoting.quote import Quote
from orders.timeline.booking import Booking


@dataclass(frozen=True)
class Preview:
    """What voiding an order, or moving its date, would do."""

    difference: Quote
    """Its charges are what would be owed more, or less, than now. It names any other order that would become void."""
    new_quote: Quote | None
    """The whole order on its new date. None if it is being voided."""
    costs_more: bool
    """The customer would owe something that they have not agreed to."""

    @property
    def token(self) -> str:
        """A few words that change whenever the amounts do, for a page to show that it saw these ones."""
        monthly = self.new_quote.monthly if self.new_quote else ""
        voided = "+".join(str(line.order) for line in self.difference.voids)
        return f"{self.difference.one_time}/{monthly}/{voided}"


def preview(order: Order, actor: Actor, effective_on: date | None = None) -> Preview:
    """Return what moving the order to `effective_on` would do, or voiding it if that is None. Nothing is stored.

    Raise Refused if this user cannot do that, or if other orders would no longer make sense.
    """
    return _work_out(order, actor, effective_on).preview


@transaction.atomic
def void(order: Order, actor: Actor, reason: str, *, signed_by: str = "", seen: str | None = None) -> None:
    """Take an order back as if it had never been placed. One that is only accepted is cancelled.

    `seen` is the token of the preview that the user saw. `signed_by` is who agreed, if the customer would owe more.
    """
    change = _locked(order, actor, None, reason=reason, signed_by=signed_by, seen=seen)
    if order.status != Status.COMPLETED:
        lifecycle.cancel(order, actor, reason)
        return
    order.status, order.closed_at = Status.VOIDED, actor.now
    order.save_by(actor.audit(_with_name(f"Voided: {reason}", signed_by)))
    order.lines.all().delete()
    _store(order, change, actor, f"{order} was voided: {reason}")
    confirmation.queue(order, actor.today, confirmation.CALLED_OFF)


@transaction.atomic
def move_date(
    order: Order, actor: Actor, effective_on: date, reason: str, *, signed_by: str = "", seen: str | None = None
) -> None:
    """Give an order another effective date. `signed_by` and `seen` are as for `void`."""
    change = _locked(order, actor, effective_on, reason=reason, signed_by=signed_by, seen=seen)
    assert change.preview.new_quote
    moved = f"Moved from {long_date(order.effective_on)} to {long_date(effective_on)}"
    order.request_data = order.request.model_copy(update={"effective_on": effective_on}).as_json()
    order.quote_data, order.effective_on = change.preview.new_quote.as_json(), effective_on
    order.version += 1
    if change.preview.costs_more:
        order.accepted_by_id, order.accepted_at, order.signed_by = actor.user_id, actor.now, signed_by
    order.save_by(actor.audit(_with_name(f"{moved}: {reason}", signed_by)))
    if order.status == Status.COMPLETED:
        _store(order, change, actor, f"{order} was {moved.lower()}: {reason}")
    else:
        acceptance.keep_bookings(order, change.outcome)
    confirmation.queue(order, actor.today)


@dataclass(frozen=True)
class _Change:
    preview: Preview
    context: OrderContext
    outcome: Outcome
    """What is to be stored."""


def _locked(
    order: Order, actor: Actor, effective_on: date | None, *, reason: str, signed_by: str, seen: str | None
) -> _Change:
    """Lock the order, work the change out afresh, and raise Refused unless it may be made."""
    context.lock(order.request)
    order.refresh_from_db()
    change = _work_out(order, actor, effective_on)
    if not reason.strip():
        raise Refused("Say why the order is being changed.")
    if seen is not None and seen != change.preview.token:
        raise PriceChanged("The amounts have changed since they were shown, so nothing was done. Please look again.")
    if change.preview.costs_more and not signed_by:
        raise Refused("This would cost the customer more. Give the name of whoever agreed to it for them.")
    return change


def _work_out(order: Order, actor: Actor, effective_on: date | None) -> _Change:
    _check_allowed(order, actor, effective_on)
    request = acceptance.as_accepted(order, effective_on)
    found = context.load_context(request, actor.today, by_staff=actor.is_staff, order=order, as_accepted=True)
    is_completed = order.status == Status.COMPLETED
    if not effective_on:
        # An accepted order is not on its services' timelines yet, so it is put there to be taken off.
        standing = found if is_completed else replace(found, pending=_with_own_bookings(found))
        difference = _unless_refused(work_out_void(request, standing)).quote
        outcome = _unless_refused(work_out_void(request, replace(found, pending={})))
        # Taking back a credit that this order itself gave needs nobody's agreement.
        costs_more = difference.one_time > max(-order.quote.one_time, Decimal(0))
        return _Change(Preview(difference, None, costs_more), found, outcome)

    outcome = _unless_refused(work_out(request, found))
    if not is_completed:
        covered = acceptance.still_covers(order, request, outcome.quote, found)
        difference = outcome.quote.model_copy(
            update={"charges": [], "one_time": outcome.quote.one_time - order.quote.one_time}
        )
        return _Change(Preview(difference, outcome.quote, not covered), found, outcome)
    as_if_new = replace(found, ignored_orders=frozenset([order.pk]))
    whole = _unless_refused(work_out(request, as_if_new)).quote
    costs_more = outcome.quote.one_time > 0 or not acceptance.still_covers(order, request, whole, as_if_new)
    stored = _unless_refused(work_out(request, replace(found, pending={}))) if found.pending else outcome
    return _Change(Preview(outcome.quote, whole, costs_more), found, stored)


def _check_allowed(order: Order, actor: Actor, effective_on: date | None) -> None:
    if order.status not in (Status.ACCEPTED, Status.COMPLETED):
        raise Refused(f"{order} is {order.status}, so there is nothing to undo.")
    if effective_on and order.only_renews:
        if order.request.lines[0].action == "non-renew":
            raise Refused("A notice not to renew takes effect when the term ends, so its date cannot be moved.")
        raise Refused("A renewal starts when the term ends, so its date cannot be moved.")
    if effective_on == order.effective_on:
        raise Refused(f"{order} already takes effect on {long_date(order.effective_on)}.")
    if not actor.is_staff:
        if why := acceptance.why_only_staff(order, actor.today, putting_off=effective_on is not None):
            raise Refused(f"{why} Please contact us.")
        if effective_on and effective_on < order.effective_on:
            raise Refused("An order can be put off to a later day. To bring it forward, please contact us.")


def _with_own_bookings(found: OrderContext) -> dict[str, tuple[Booking, ...]]:
    own = found.accepted or {}
    return {code: (*found.pending.get(code, ()), *own.get(code, ())) for code in found.timelines}


def _unless_refused(outcome: Outcome) -> Outcome:
    if outcome.quote.refusals:
        raise OrderRefused(outcome.quote)
    return outcome


def _store(order: Order, change: _Change, actor: Actor, reason: str) -> None:
    for code, timeline in change.outcome.timelines.items():
        completion.store(order, change.context.timelines[code], timeline, actor.audit(reason))


def _with_name(reason: str, signed_by: str) -> str:
    return f"{reason} (agreed by {signed_by})" if signed_by else reason
