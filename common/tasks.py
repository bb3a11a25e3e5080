from celery import shared_task

from common import jobs, outbox, webhooks


@shared_task
@jobs.recorded("send_mail")
def send_mail() -> None:
    outbox.send_due()


@shared_task
@jobs.recorded("send_webhooks")
def send_webhooks() -> None:
    webhooks.send_due()
