"""Admin pages for the record of imports, and for undoing one."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from billing import exporting, import_access
from billing.undoing import running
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
    reason = forms.CharField(max_length=200, help_text="Kept on the record. Customers do not see it.")


class KindFilter(admin.SimpleListFilter):
    title = parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(kind, kind.capitalize()) for kind in import_access.visible_kinds(request)]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(kind=self.value()) if self.value() else None


@admin.register(ImportRecord)
class ImportRecordAdmin(Exporting, ReadOnly, BaseAdmin):
    list_display = ["__str__", "kind", "file", "imported_at", "user", "summary", "status"]
    list_filter = [KindFilter, ("undone_at", admin.EmptyFieldListFilter)]
    search_fields = ["file_name", "digest__exact", "user__email"]
    search_help_text = "A file's name or SHA-256 digest, or a user's email"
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
        waiting = UndoneService.objects.filter(undone_import=record, successor=None)
        return self.page(
            request,
            "admin/billing/import.html",
            f"{record}: {record.kind}",
            original=record,
            may_undo=import_access.may_undo(request, record.kind) and not record.undone_at,
            undone=running.in_words(running.done_so_far(record)),
            not_back=waiting.select_related("service").order_by("service__code")[:MOST_ROWS],
            not_back_count=waiting.count(),
        )

    def has_undo_permission(self, request: HttpRequest, object_id: str | None = None) -> bool:
        return request.user.has_perm("common.undo_import")

    @button("Undo", permission="undo", icon="undo", url_path="undo")
    def undo(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        """Show what undoing the import would do or, on a POST, undo it."""
        record = self.record(request, object_id)
        if record.kind in running.KINDS and not import_access.may_undo(request, record.kind):
            raise PermissionDenied
        form = UndoForm(request.POST if request.method == "POST" else None)
        context: dict[str, Any] = {"original": record, "form": form}
        try:
            if form.is_valid():
                running.undo(record, audit_of(request, form.cleaned_data["reason"]), seconds=UNDO_SECONDS)
                if record.undone_at:
                    messages.success(request, f"{record} is undone.")
                return redirect(admin_url(record))
            audit = audit_of(request, "A preview")
            preview = running.preview(record, audit, timezone.localdate(), seconds=PREVIEW_SECONDS)
        except Refused as error:
            context["refusal"], *context["steps"] = str(error).split("\n  ")
        else:
            changes = preview.largest_changes()
            context |= {"preview": preview, "counts": list((+preview.counts).items())}
            context |= {"changes": changes[:MOST_ROWS], "more_changes": len(changes[MOST_ROWS:])}
        return self.page(request, "admin/billing/undo_import.html", f"Undo import {record.pk}", **context)
