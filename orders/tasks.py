from django.utils import timezone

from common import jobs
from common.tasks import send_mail
from orders import daily


@jobs.scheduled
def run_daily() -> None:
    daily.run(timezone.localdate())
    jobs.nudge(send_mail.delay)
