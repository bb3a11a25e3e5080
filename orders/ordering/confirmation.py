"""The email that confirms an accepted order. For a renewal it is the customer's proof of written notice."""

from datetime import date

from common import jobs, outbox
from common.models import Mail
from common.outbox import Letter
from common.tasks import send_mail
from common.words import counted, listed
from orders.models import Order

TOPIC = "order-confirmation"


def queue(order: Order, today: date) -> None:
    """Put the confirmation of the order's current version in the outbox."""
    outbox.queue(TOPIC, [f"{order.pk}/{order.version}"], today)
    jobs.nudge(send_mail.delay)


def compose(mail: Mail, day: date) -> Letter | None:
    """Write the confirmation, or return None if the order has since been amended, cancelled or voided."""
    _topic, order_id, version = mail.key.split("/")
    order = Order.objects.select_related("account").get(pk=int(order_id))
    if order.version != int(version) or order.status not in (Order.Status.ACCEPTED, Order.Status.COMPLETED):
        return None
    renewal = any(line.action == "renew" for line in order.request.lines)
    codes = list(dict.fromkeys(line.service for line in order.request.lines))
    services = listed(codes) if len(codes) <= 3 else counted(len(codes), "service")
    subject = f"We have your {'renewal' if renewal else 'order'} for {services} (order {order.pk})"
    context = {"account": order.account, "order": order, "quote": order.quote, "renewal": renewal}
    return Letter(_recipients(order), subject, "mail/order_confirmation", context)


def _recipients(order: Order) -> list[str]:
    """Return the account's addresses and that of the customer's user who accepted the order, without repeats."""
    buyer = [order.accepted_by.email] if order.accepted_by and not order.accepted_by.is_staff else []
    return list(dict.fromkeys([*order.account.recipients(), *buyer]))
