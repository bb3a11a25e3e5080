"""The mail that confirms an accepted order. For a renewal it is the customer's proof of written notice."""

from datetime import date

from common import jobs, outbox
from common.models import Mail
from common.outbox import Letter
from common.tasks import send_mail
from common.words import counted, listed
from orders.models import Order

TOPIC = "order-confirmation"


def queue(order: Order, today: date) -> None:
    outbox.queue(TOPIC, [f"{order.pk}/{order.version}"], today)
    jobs.nudge(send_mail.delay)


def compose(mail: Mail, day: date) -> Letter | None:
    pk, version = map(int, mail.key.split("/")[1:])
    order = Order.objects.select_related("account").get(pk=pk)
    if order.version != version or order.status == Order.Status.CANCELLED:
        return None
    renewal = any(line.action == "renew" for line in order.request.lines)
    services = list(dict.fromkeys(line.service for line in order.request.lines))
    what = listed(services) if len(services) <= 3 else counted(len(services), "service")
    subject = f"We have your {'renewal' if renewal else 'order'} for {what} (order {order.pk})"
    buyer = [order.accepted_by.email] if order.accepted_by and not order.accepted_by.is_staff else []
    context = {"account": order.account, "order": order, "quote": order.quote, "renewal": renewal}
    return Letter(
        list(dict.fromkeys([*order.account.recipients(), *buyer])), subject, "mail/order_confirmation", context
    )
