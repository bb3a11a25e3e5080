"""The mail that confirms an accepted order. For a renewal it is the customer's proof of written notice."""

from datetime import date

from common import jobs
from common.models import Mail
from common.outbox import Letter
from common.tasks import send_mail
from orders.models import Order

TOPIC = "order-confirmation"


def queue(order: Order, today: date) -> None:
    Mail.objects.create(key=f"{TOPIC}/{order.pk}/{order.version}", topic=TOPIC, dated=today)
    jobs.nudge(send_mail.delay)


def compose(mail: Mail, day: date) -> Letter | None:
    pk, version = map(int, mail.key.split("/")[1:])
    order = Order.objects.select_related("account").get(pk=pk)
    if order.version != version or order.status == Order.Status.CANCELLED:
        return None
    renewal = any(line.action == "renew" for line in order.request.lines)
    subject = f"We have your {'renewal' if renewal else 'order'}: number {order.pk}"
    context = {"account": order.account, "order": order, "quote": order.quote, "renewal": renewal}
    return Letter(order.account.recipients(), subject, "mail/order_confirmation", context)
