from datetime import timedelta
from functools import partial

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from billing.impact import job
from billing.models import BillRun, RunChunk
from billing.receivables import review
from billing.runs import running
from common import jobs
from common.history import Audit
from common.tasks import send_mail

STALLED_AFTER = timedelta(minutes=5)


@shared_task
def run_billing() -> None:
    today = timezone.localdate()
    if ids := running.accounts_to_look_at(today):
        user_id = Audit.by_system("scheduler", "").user_id
        hand_out(running.start(today, user_id, hold_above_percent=settings.HOLD_ABOVE_PERCENT, only=ids))


def hand_out(run: BillRun) -> None:
    for pk in run.chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True):
        jobs.nudge(partial(bill_chunk.delay, pk))
    jobs.nudge(send_mail.delay)


@shared_task
def bill_chunk(pk: int) -> None:
    running.bill_chunk(pk)


@shared_task
def resume_runs() -> None:
    """Hands out again the chunks of any run that has made no progress for a while."""
    cutoff = timezone.now() - STALLED_AFTER
    unfinished = RunChunk.objects.filter(done_at=None).values("run")
    for run in BillRun.objects.filter(pk__in=unfinished, started_at__lt=cutoff).exclude(chunks__done_at__gt=cutoff):
        hand_out(run)


@shared_task
def review_balances() -> None:
    review.sweep(timezone.localdate())
    jobs.nudge(send_mail.delay)


@shared_task
def work_out_impacts() -> None:
    job.sweep(timezone.localdate())
    jobs.nudge(send_mail.delay)
