from celery import shared_task
from django.utils import timezone

from common import jobs
from common.tasks import send_mail
from orders import daily


@shared_task
@jobs.recorded("run_daily")
def run_daily() -> None:
    daily.run(timezone.localdate())
    jobs.nudge(send_mail.delay)
