"""The page that shows whether the jobs are running, and what is stuck."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from billing.models import Impact, Ledger
from billing.runs import running
from common.admin.base import BaseAdmin, ReadOnly
from common.admin.matchings import COLUMNS_BY_KIND
from common.models import Delivery, JobStatus, Mail
from config.celery import app
from config.import_kinds import KINDS

LATE_AFTER = timedelta(hours=26)
SWEEP_LATE_AFTER = timedelta(minutes=15)

COLUMNS_BY_KIND.update(KINDS)


class _Job(NamedTuple):
    title: str
    status: JobStatus
    is_late: bool


class _Backlog(NamedTuple):
    """How many records of one kind are stuck, and the path of their list within the admin."""

    title: str
    size: int
    path: str


@admin.register(JobStatus)
class JobAdmin(ReadOnly, BaseAdmin):
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        now = timezone.now()
        return self.page(request, "admin/jobs.html", "Jobs", jobs=_jobs(now), stuck=_backlogs(now))


def _jobs(now: datetime) -> list[_Job]:
    """Return every job on the schedule, with its last outcome and whether it is late."""
    statuses = JobStatus.objects.in_bulk()
    jobs = []
    for title, entry in app.conf.beat_schedule.items():
        task_name = entry["task"].rpartition(".")[2]
        status = statuses.get(task_name, JobStatus())
        is_sweep = isinstance(entry["schedule"], int)  # It runs every so many seconds, and not at a time of day.
        allowed = SWEEP_LATE_AFTER if is_sweep else LATE_AFTER
        is_late = not status.succeeded_at or now - status.succeeded_at > allowed
        jobs.append(_Job(title, status, is_late))
    return jobs


def _backlogs(now: datetime) -> list[_Backlog]:
    hour_ago = now - timedelta(hours=1)
    stalled_runs = running.stalled(now)
    set_aside = Ledger.objects.exclude(set_aside_on=None)
    unfinished_previews = Impact.objects.filter(finished_at=None)
    waiting_emails = Mail.objects.filter(status=Mail.Status.PENDING, queued_at__lt=hour_ago)
    refused_emails = Mail.objects.filter(status=Mail.Status.FAILED)
    waiting_webhooks = Delivery.objects.filter(status=Delivery.Status.PENDING, queued_at__lt=hour_ago)
    return [
        _Backlog("Bill runs that have stalled", stalled_runs.count(), "billing/billrun/"),
        _Backlog("Accounts set aside", set_aside.count(), "billing/ledger/?status=set-aside"),
        _Backlog("Unfinished impact previews", unfinished_previews.count(), "billing/impact/"),
        _Backlog("Mails waiting over an hour", waiting_emails.count(), "common/mail/?status__exact=pending"),
        _Backlog("Mails that were refused", refused_emails.count(), "common/mail/?status__exact=failed"),
        _Backlog("Webhooks waiting over an hour", waiting_webhooks.count(), "common/delivery/"),
    ]
