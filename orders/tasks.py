"""The app's scheduled Celery task."""

from django.utils import timezone

from common import jobs
from common.tasks import send_mail
from orders.notices import daily_job


@jobs.scheduled
def run_daily() -> None:
    """Run the daily job, and ask a worker to send the emails that it has queued."""
    daily_job.run(timezone.localdate())
    jobs.nudge(send_mail.delay)
