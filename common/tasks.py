from celery import shared_task

from common import outbox


@shared_task
def send_mail() -> None:
    outbox.send_due()
