"""Admin pages for usage records, their sources, and outages."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from billing.admin.outage_form import OutageForm
from billing.models import Outage, UsageRecord, UsageSource
from billing.usage import unmatched, voiding
from billing.usage.importing import USAGE
from billing.usage.other_switches import CALL_COLUMNS
from billing.usage.outages import OUTAGES, save_outage
from common import limits
from common.admin.base import AuditedAdmin, BaseAdmin, ReadOnly, ReasonForm, admin_url, audit_of, button
from common.admin.forms import StaffForm
from common.admin.uploads import UploadForm, upload_page
from common.forms import refusals_shown_on


class UsageUploadForm(UploadForm):
    source = forms.ModelChoiceField(
        UsageSource.objects.all(),
        required=False,
        empty_label="None: it has the template's columns",
        label="Written by this switch",
    )


class SourceForm(ReasonForm):
    def clean(self) -> None:
        super().clean()
        saved = self.cleaned_data.get("matching")
        if saved and self.cleaned_data.get("layout") != UsageSource.Layout.OTHER:
            self.add_error("matching", "This layout is built in, and takes no matching.")
        elif saved:
            with refusals_shown_on(self):
                saved.matching.check(CALL_COLUMNS)


class VoidingForm(StaffForm):
    reason = forms.CharField(max_length=limits.LONGEST_REASON)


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


@admin.register(UsageSource)
class UsageSourceAdmin(AuditedAdmin):
    form = SourceForm
    list_display = ["name", "layout", "time_zone"]
    fields = [
        "name",
        "layout",
        "matching",
        "time_zone",
        "outside_prefix",
        "area_code",
        "local_prefixes",
        "extensions",
        "kbps",
        "usage_type",
    ]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if change and {"name", "outside_prefix", "area_code", "extensions"}.intersection(form.changed_data):
            unmatched.look_again(unmatched.waiting().filter(source=obj))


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
