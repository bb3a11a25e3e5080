from celery import shared_task

from common import outbox, webhooks


@shared_task
def send_mail() -> None:
    outbox.send_due()


@shared_task
def send_webhooks() -> None:
    webhooks.send_due()
