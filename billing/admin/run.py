"""Admin pages to start a bill run and follow it."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from billing import tasks
from billing.models import BillRun
from billing.runs import running
from billing.usage import unmatched
from common import limits
from common.admin.base import BaseAdmin, ReadOnly, admin_url, button, user_id_of
from common.admin.forms import StaffForm
from common.money import dollars, show_cents
from common.tables.download import KINDS, download

MOST_EXCEPTIONS = 500
MOST_DRAFTS = 50


class RunForm(StaffForm):
    dry_run = forms.BooleanField(required=False, initial=True, label="A dry run: work out the totals and issue nothing")
    hold_above_percent = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=limits.MOST_PERCENT,
        label="Hold an invoice that is this many percent above the account's usual",
    )


@admin.register(BillRun)
class BillRunAdmin(ReadOnly, BaseAdmin):
    list_display = ["__str__", "day", "state", "issued", "total", "last_month", "started_by"]
    list_filter = ["dry_run"]
    list_select_related = ["started_by"]
    ordering = ["-pk"]
    actions_list = ["start"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[BillRun]:
        runs: QuerySet[BillRun] = super().get_queryset(request)
        return runs.annotate(
            total_cents=Sum("chunks__total_cents", default=0),
            last_month_cents=Sum("chunks__last_month_cents", default=0),
            count=Sum("chunks__invoices", default=0),
            to_do=Count("chunks", filter=Q(chunks__done_at=None)),
        )

    def state(self, run: Any) -> str:
        return "Running" if run.to_do else "Finished"

    @admin.display(description="Invoices")
    def issued(self, run: Any) -> str:
        return f"{run.count:,}"

    def total(self, run: Any) -> str:
        return show_cents(run.total_cents)

    def last_month(self, run: Any) -> str:
        return show_cents(run.last_month_cents)

    def has_run_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.run_billing")

    @button("Run billing", permission="run", icon="play_arrow", url_path="start")
    def start(self, request: HttpRequest) -> HttpResponse:
        form = RunForm(
            request.POST if request.method == "POST" else None,
            initial={"hold_above_percent": settings.HOLD_ABOVE_PERCENT, "dry_run": "real" not in request.GET},
        )
        if form.is_valid():
            unmatched.match_waiting_calls()
            run = running.start(timezone.localdate(), user_id_of(request), **form.cleaned_data)
            tasks.hand_out(run)
            return redirect(admin_url(run))
        intro = "This looks at every account that has no invoice for its present period. An invoice cannot be undone."
        return self.form_page(request, "Run billing", form, "Start", intro=intro)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        """Show a run's progress, or export a dry run's totals. A POST hands out its unfinished chunks again."""
        run = self.record(request, object_id)
        kind = request.GET.get("format")
        if kind in KINDS:
            rows = ((code, dollars(total), dollars(last)) for code, total, last in running.drafts(run))
            return download(f"dry-run-{run.pk}", kind, ("account", "total", "last_month"), rows)
        if request.method == "POST":
            if not self.has_run_permission(request):
                raise PermissionDenied
            tasks.hand_out(run)
            return redirect(request.path)
        progress = running.progress(run)
        exceptions = [(code, "Set aside", reason) for code, reason in progress.set_aside.items()]
        exceptions += [(code, "Held", reason) for code, reason in progress.held.items()]
        context = {"original": run, "progress": progress, "exceptions": exceptions[:MOST_EXCEPTIONS]}
        drafts = running.drafts(run)[:MOST_DRAFTS] if run.dry_run and progress.finished else []
        return self.page(request, "admin/billing/run.html", str(run), drafts=drafts, **context)
