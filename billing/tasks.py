import logging

from celery import shared_task
from django.utils import timezone

from billing import run
from billing.impact import job
from common import jobs
from common.tasks import send_mail

logger = logging.getLogger(__name__)


@shared_task
def run_billing() -> None:
    for code, reason in run.run(timezone.localdate()).set_aside.items():
        logger.warning("Account %s was set aside: %s", code, reason)


@shared_task
def work_out_impacts() -> None:
    job.sweep(timezone.localdate())
    jobs.nudge(send_mail.delay)
