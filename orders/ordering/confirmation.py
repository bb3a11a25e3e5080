"""The emails about an order: that it is accepted or moved, that it needs a new acceptance, and that it is called off.

For a renewal, or a notice not to renew, the confirmation is the customer's proof of written notice.
"""

from datetime import date

from common import jobs, outbox
from common.models import Mail
from common.outbox import Letter
from common.tasks import send_urgent_mail
from common.words import counted, listed, long_date
from orders.contracts import progress
from orders.models import OneTimeCharge, Order
from orders.ordering import acceptance

TOPIC = "order-confirmation"
QUOTED_AGAIN = "order-quoted-again"
CALLED_OFF = "order-called-off"


def queue(order: Order, today: date, topic: str = TOPIC) -> None:
    """Put an email about the order's current version in the outbox. By default it is the confirmation."""
    outbox.queue(topic, [f"{order.pk}/{order.version}"], today)
    jobs.nudge(send_urgent_mail.delay)


def compose(mail: Mail, day: date) -> Letter | None:
    """Write the confirmation, or return None if the order has since been amended, moved, cancelled or voided."""
    order = _order_if_still(mail, Order.Status.ACCEPTED, Order.Status.COMPLETED)
    if not order:
        return None
    renewal = any(line.action == "renew" for line in order.request.lines)
    non_renewal = any(line.action == "non-renew" for line in order.request.lines)
    subject = f"We have your {'renewal' if renewal else 'order'} {_for_services(order)}"
    if non_renewal and not renewal:
        subject = f"We have your notice of non-renewal {_for_services(order)}"
    if progress.moved_from(order):
        subject = f"Your order {_for_services(order)} is moved to {long_date(order.effective_on)}"
    context = {
        "account": order.account,
        "order": order,
        "quote": order.quote,
        "renewal": renewal,
        "non_renewal": non_renewal,
        "remarks": progress.remarks(order, day),
    }
    return Letter(_recipients(order), subject, "mail/order_confirmation", context)


def compose_quoted_again(mail: Mail, day: date) -> Letter | None:
    """Write the request for a new acceptance, or return None if that quote is no longer on offer."""
    order = _order_if_still(mail, Order.Status.QUOTED)
    if not order or order.has_lapsed(day):
        return None
    accepted = acceptance.last_accepted(order)
    assert accepted
    subject = f"Please accept the new quote {_for_services(order)}"
    context = {
        "account": order.account,
        "order": order,
        "quote": order.quote,
        "accepted": accepted.quote,
        "back_dated": order.is_back_dated(day),
    }
    return Letter(_recipients(order), subject, "mail/order_quoted_again", context)


def compose_called_off(mail: Mail, day: date) -> Letter | None:
    """Write the news that an order which had been accepted is voided, withdrawn or cancelled."""
    order = _order_if_still(mail, Order.Status.CANCELLED, Order.Status.VOIDED)
    if not order:
        return None
    closed_by = order.history.latest("history_id").history_user
    by_customer = order.account.memberships.filter(user=closed_by).exists()
    outcome = "withdrawn" if by_customer else order.status
    context = {
        "account": order.account,
        "order": order,
        "outcome": outcome,
        "quote": order.quote,
        "renewal": any(line.action in ("renew", "convert") for line in order.request.lines),
        "non_renewal": any(line.action == "non-renew" for line in order.request.lines),
        "has_charge": OneTimeCharge.objects.filter(order=order, service=None).exists(),
    }
    subject = f"Your order {_for_services(order)} is {outcome}"
    return Letter(_recipients(order), subject, "mail/order_called_off", context)


def _order_if_still(mail: Mail, *statuses: Order.Status) -> Order | None:
    """Return the order that an email is about, if it is still at that version and has one of these statuses."""
    _topic, order_id, version = mail.key.split("/")
    order = Order.objects.select_related("account").get(pk=int(order_id))
    return order if order.version == int(version) and order.status in statuses else None


def _for_services(order: Order) -> str:
    codes = list(dict.fromkeys(line.service for line in order.request.lines))
    services = listed(codes) if len(codes) <= 3 else counted(len(codes), "service")
    return f"for {services} (order {order.pk})"


def _recipients(order: Order) -> list[str]:
    """Return the account's addresses and that of its user who last accepted the order, without repeats."""
    accepted = order if order.accepted_by_id else acceptance.last_accepted(order)
    user = accepted.accepted_by if accepted else None
    # An order can be voided long afterwards, when whoever accepted it has left.
    is_member = user and user.is_active and order.account.memberships.filter(user=user).exists()
    buyer = [user.email] if user and is_member and not user.is_staff else []
    return list(dict.fromkeys([*order.account.recipients(), *buyer]))
