"""The admin page that shows what a revision does to customers."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Count, F, Q, Sum
from django.db.models.functions import Abs
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils import timezone

from billing import tasks
from billing.impact import job
from billing.impact.effect import coming_months
from billing.models import Impact
from common import charts
from common.admin.base import BaseAdmin, ReadOnly
from common.money import dollars
from common.tables.download import KINDS, download
from tariffs.models import Revision

HEADER = (
    "account",
    "name",
    "monthly_before",
    "monthly_after",
    "monthly_change",
    "next_12_months",
    "correction",
    "shielded_until",
    "cannot_be_billed",
)


@admin.register(Impact)
class ImpactAdmin(ReadOnly, BaseAdmin):
    list_display = ["__str__", "as_published", "day", "accounts", "finished_at"]
    list_select_related = ["revision"]

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.of_revision)
        return [path("of/<int:pk>/", view, name="billing_impact_of"), *super().get_urls()]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        return redirect("admin:billing_impact_of", self.record(request, object_id).revision_id)

    def of_revision(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        """Show or export a revision's latest impact. A POST starts a new preview of a draft."""
        if not request.user.has_perm("billing.add_impact" if request.method == "POST" else "billing.view_impact"):
            raise PermissionDenied
        revision = get_object_or_404(Revision, pk=pk)
        if request.method == "POST":
            if not revision.published_at:
                job.preview(revision, timezone.localdate())
                tasks.start_on_impacts()
            return redirect(request.path)
        impact = revision.impacts.filter(as_published=bool(revision.published_at)).last()
        context = {}
        if impact and impact.finished_at:
            kind = request.GET.get("format")
            if kind in KINDS:
                return self._export(impact, kind)
            context = self._results(request, impact)
        title = f"Impact of {revision}, effective {revision.takes_effect}"
        return self.page(
            request,
            "admin/billing/impact.html",
            title,
            opts=revision._meta,
            original=revision,
            impact=impact,
            **context,
        )

    def _results(self, request: HttpRequest, impact: Impact) -> dict[str, Any]:
        months = coming_months(impact.day)
        cents = [impact.cents_by_month.get(f"{month:%Y-%m}", 0) for month in months]
        rows = impact.rows.select_related("account").order_by("-obstacle", Abs("year_cents").desc(), "account")
        return {
            "stale": job.is_stale(impact),
            "totals": impact.rows.aggregate(
                more=Count("pk", filter=Q(monthly_after_cents__gt=F("monthly_before_cents"), obstacle="")),
                less=Count("pk", filter=Q(monthly_after_cents__lt=F("monthly_before_cents"), obstacle="")),
                shielded=Count("shielded_until"),
                unbillable=Count("pk", filter=~Q(obstacle="")),
                year=Sum("year_cents", default=0),
                corrections=Sum("correction_cents", default=0),
            ),
            "chart": charts.bars([f"{month:%b %Y}" for month in months], {"Change in revenue": cents}),
            "page": Paginator(rows, 100).get_page(request.GET.get("page")),
        }

    def _export(self, impact: Impact, kind: str) -> HttpResponseBase:
        rows = (
            (
                row.account.code,
                row.account.name,
                dollars(row.monthly_before_cents),
                dollars(row.monthly_after_cents),
                dollars(row.monthly_change_cents),
                dollars(row.year_cents),
                dollars(row.correction_cents),
                row.shielded_until,
                row.obstacle,
            )
            for row in impact.rows.select_related("account").order_by("account__code").iterator(2000)
        )
        return download(f"impact-of-revision-{impact.revision_id}", kind, HEADER, rows)
