"""The scheduled tasks that send the emails and webhooks that are waiting."""

from common import jobs, outbox, webhooks


@jobs.scheduled
def send_mail() -> None:
    outbox.send_due()


@jobs.scheduled
def send_webhooks() -> None:
    webhooks.send_due()
