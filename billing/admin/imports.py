"""Admin pages for the record of imports, and for undoing one."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.utils import timezone

from billing import exporting, import_access
from billing.undoing import running
from common import limits
from common.admin.base import BaseAdmin, Exporting, ReadOnly, admin_url, audit_of, button
from common.admin.forms import StaffForm
from common.errors import Refused
from common.models import ImportRecord
from common.tables.download import download
from orders.models import UndoneService

PREVIEW_SECONDS = 5
UNDO_SECONDS = 15
"""A request must end before the web server gives up on it, so a large undo takes several."""
MOST_ROWS = 50


class UndoForm(StaffForm):
    reason = forms.CharField(max_length=limits.LONGEST_REASON, help_text="Kept on the record. Customers do not see it.")


class OnlyForm(StaffForm):
    only = forms.CharField(label="Only these services (codes, separated by commas)", required=False)

    def clean_only(self) -> list[str]:
        return [code.strip() for code in self.cleaned_data["only"].split(",") if code.strip()]


def _codes_in(data: QueryDict) -> list[str]:
    form = OnlyForm(data)
    if not form.is_valid():
        raise BadRequest("The services' codes cannot be read.")
    return list(form.cleaned_data["only"])


class KindFilter(admin.SimpleListFilter):
    title = parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(kind, kind.capitalize()) for kind in import_access.visible_kinds(request)]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(kind=self.value()) if self.value() else None


@admin.register(ImportRecord)
class ImportRecordAdmin(Exporting, ReadOnly, BaseAdmin):
    list_display = ["id", "kind", "file", "imported_at", "user", "summary", "status"]
    list_display_links = ["id", "kind"]
    list_filter = [KindFilter, ("undone_at", admin.EmptyFieldListFilter)]
    search_fields = ["file_name", "digest__exact", "user__email"]
    search_help_text = "A file's name or digest, or an email"
    actions_detail = ["undo"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ImportRecord]:
        return import_access.visible_imports(request)

    @admin.display(ordering="file_name")
    def file(self, record: ImportRecord) -> str:
        return record.file_name or record.reason

    def export(self, kind: str, records: Any) -> HttpResponseBase:
        return download("imports", kind, *exporting.import_table(records))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        record = self.record(request, object_id)
        if request.method != "GET":
            raise PermissionDenied
        services = UndoneService.objects.filter(undone_import=record)
        waiting_first = services.order_by(F("successor").asc(nulls_first=True), "service")
        return self.page(
            request,
            "admin/billing/import.html",
            f"{record}: {record.kind}",
            original=record,
            may_undo=import_access.may_undo(request, record.kind) and not record.undone_at,
            undone=running.in_words(running.done_so_far(record)),
            services=waiting_first.select_related("service", "undone_by")[:MOST_ROWS],
            services_count=services.count(),
            waiting_count=services.filter(successor=None).count(),
        )

    def has_undo_permission(self, request: HttpRequest, object_id: str | None = None) -> bool:
        return request.user.has_perm("common.undo_import")

    @button("Undo", permission="undo", icon="undo", url_path="undo")
    def undo(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        """Show what undoing the import would do or, on a POST, undo it."""
        record = self.record(request, object_id)
        if record.kind in running.KINDS and not import_access.may_undo(request, record.kind):
            raise PermissionDenied
        # The query has the codes that were previewed. If others have been typed since, those are previewed first.
        previewed = _codes_in(request.GET)
        only = _codes_in(request.POST) if "only" in request.POST else previewed
        confirmed = request.method == "POST" and "preview" not in request.POST and only == previewed
        form = UndoForm(request.POST) if confirmed else UndoForm(initial={"reason": request.POST.get("reason")})
        context: dict[str, Any] = {"original": record, "form": form, "only": ",".join(only)}
        if record.kind == "services" and not record.undone_at:
            context["only_form"] = OnlyForm(initial={"only": ", ".join(only)})
        try:
            if form.is_valid() and only:
                summary = running.undo_services(record, only, audit_of(request, form.cleaned_data["reason"]))
                messages.success(request, str(summary))
                return redirect(admin_url(record))
            if form.is_valid():
                running.undo(record, audit_of(request, form.cleaned_data["reason"]), seconds=UNDO_SECONDS)
                if record.undone_at:
                    messages.success(request, f"{record} is undone.")
                return redirect(admin_url(record))
            audit = audit_of(request, "A preview")
            preview = running.preview(record, audit, timezone.localdate(), only=only, seconds=PREVIEW_SECONDS)
        except Refused as error:
            context["refusal"], *context["steps"] = str(error).split("\n  ")
        else:
            changes = preview.largest_changes()
            context |= {"preview": preview, "counts": list((+preview.counts).items())}
            context |= {"changes": changes[:MOST_ROWS], "more_changes": len(changes[MOST_ROWS:])}
        return self.page(request, "admin/billing/undo_import.html", f"Undo import {record.pk}", **context)
