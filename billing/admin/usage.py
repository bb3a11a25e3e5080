"""Admin pages for usage records, their sources, and outages."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from billing.admin.outage_form import OutageForm
from billing.models import Outage, UnratedUsage, UsageRecord, UsageSource
from billing.usage import voiding
from billing.usage.importing import USAGE
from billing.usage.outages import OUTAGES, save_outage
from common.admin.base import AuditedAdmin, BaseAdmin, ReadOnly, admin_url, audit_of, button, link
from common.admin.forms import StaffForm
from common.admin.uploads import UploadForm, upload_page
from common.forms import refusals_shown_on


class UsageUploadForm(UploadForm):
    source = forms.ModelChoiceField(
        UsageSource.objects.all(),
        required=False,
        empty_label="None: it has the columns above",
        label="Written by this switch",
    )


class VoidingForm(StaffForm):
    reason = forms.CharField(max_length=200)


@admin.register(UsageRecord)
class UsageRecordAdmin(ReadOnly, BaseAdmin):
    list_display = ["started_at", "service", "type", "other_number", "seconds", "kbps", "zone", "amount", "voiding"]
    list_select_related = ["service", "voiding__created_by"]
    exclude = ["quantity", "billionths"]
    readonly_fields = ["amount", "voiding"]
    actions_detail = ["void"]
    search_fields = ["reference__exact", "service__code__exact"]
    search_help_text = "A service's code, or a record's id"
    ordering = ["-pk"]
    actions_list = ["import_usage"]

    @admin.display(description="Quantity", ordering="quantity")
    def amount(self, record: UsageRecord) -> str:
        return f"{Decimal(record.exact_quantity):f}"

    def has_import_permission(self, request: HttpRequest, object_id: str | None = None) -> bool:
        return request.user.has_perm("billing.add_usagerecord")

    @button("Void", permission="import", icon="block", url_path="void")
    def void(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        record, form = self.record(request, object_id), VoidingForm(request.POST or None)
        if form.is_valid():
            with refusals_shown_on(form):
                voiding.void(record, audit_of(request, form.cleaned_data["reason"]))
                return redirect(admin_url(record))
        intro = "Anything billed for it is given back on the next invoice. Import the right record under a new id."
        return self.form_page(request, f"Void {record}", form, "Void it", intro=intro, back=admin_url(record))

    @button("Import", permission="import", icon="upload", url_path="import")
    def import_usage(self, request: HttpRequest) -> HttpResponseBase:
        return upload_page(self, request, USAGE, UsageUploadForm)


@admin.register(UnratedUsage)
class UnratedUsageAdmin(ReadOnly, BaseAdmin):
    list_display_links = None
    list_display = [
        "open",
        "service",
        "record__day",
        "record__type",
        "record__other_number",
        "record__kbps",
        "reason",
        "seen",
    ]
    list_filter = ["seen", "reason"]
    list_select_related = ["record__service"]
    search_fields = ["record__service__code"]
    ordering = ["-pk"]
    actions = ["mark_seen"]

    @admin.display(description="Record")
    def open(self, unrated: UnratedUsage) -> str:
        return link(unrated.record)

    def service(self, unrated: UnratedUsage) -> str:
        return link(unrated.record.service)

    def has_mark_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.change_unratedusage")

    @admin.action(description="Mark as seen", permissions=["mark"])
    def mark_seen(self, request: HttpRequest, unrated: QuerySet[UnratedUsage]) -> None:
        unrated.update(seen=True)


@admin.register(UsageSource)
class UsageSourceAdmin(AuditedAdmin):
    list_display = ["name", "layout", "time_zone"]
    fields = ["name", "layout", "time_zone", "local_prefixes", "kbps", "usage_type"]


@admin.register(Outage)
class OutageAdmin(AuditedAdmin):
    form = OutageForm
    list_display = ["reference", "service", "started_at", "seconds", "cause"]
    list_filter = ["cause"]
    list_select_related = ["service"]
    search_fields = ["reference", "service__code"]
    fields = ["reference", "service", "started_at", "seconds", "cause"]
    autocomplete_fields = ["service"]
    actions_list = ["import_outages"]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        save_outage(obj, self.audit(request, form))

    @button("Import", permission="add", icon="upload", url_path="import")
    def import_outages(self, request: HttpRequest) -> HttpResponseBase:
        return upload_page(self, request, OUTAGES)
