"""The page that shows whether the jobs are running, and what is stuck."""

from datetime import timedelta
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from billing.models import Impact, Ledger
from billing.runs import running
from common.admin.base import BaseAdmin, ReadOnly
from common.models import Delivery, JobStatus, Mail
from config.celery import app

LATE_AFTER = timedelta(hours=26)
SWEEP_LATE_AFTER = timedelta(minutes=15)


@admin.register(JobStatus)
class JobAdmin(ReadOnly, BaseAdmin):
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        now, known, jobs = timezone.now(), JobStatus.objects.in_bulk(), []
        for title, entry in app.conf.beat_schedule.items():
            status = known.get(entry["task"].rpartition(".")[2], JobStatus())
            allowed = SWEEP_LATE_AFTER if isinstance(entry["schedule"], int) else LATE_AFTER
            jobs.append((title, status, not status.succeeded_at or now - status.succeeded_at > allowed))
        hour_ago = now - timedelta(hours=1)
        waiting = {"status": Mail.Status.PENDING, "queued_at__lt": hour_ago}
        stuck: list[tuple[str, QuerySet[Any], str]] = [
            ("Bill runs that have stalled", running.stalled(now), "billing/billrun/"),
            ("Accounts set aside", Ledger.objects.exclude(set_aside_on=None), "billing/ledger/?status=set-aside"),
            ("Unfinished impact previews", Impact.objects.filter(finished_at=None), "billing/impact/"),
            ("Mails waiting over an hour", Mail.objects.filter(**waiting), "common/mail/?status__exact=pending"),
            ("Mails that were refused", Mail.objects.filter(status="failed"), "common/mail/?status__exact=failed"),
            ("Webhooks waiting over an hour", Delivery.objects.filter(**waiting), "common/delivery/"),
        ]
        counts = [(title, rows.count(), path) for title, rows, path in stuck]
        return self.page(request, "admin/jobs.html", "Jobs", jobs=jobs, stuck=counts)
