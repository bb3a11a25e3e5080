"""The admin for offerings, with links to their rate sheets."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.html import format_html
from unfold.widgets import UnfoldAdminSelectWidget

from common.admin.base import AuditedAdmin, ReasonForm, ThemedInline, admin_url, button, link
from tariffs import snapshot
from tariffs.admin import offering_files, sheet_pages
from tariffs.admin.new_offering import NO_STATE, new_offering, time_zones
from tariffs.models import Element, Offering, Revision
from tariffs.sheets import Sheet
from tariffs.states import STATES


class OfferingForm(ReasonForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "time_zone" in self.fields:
            self.fields["time_zone"].widget = UnfoldAdminSelectWidget(choices=[("", "Choose one"), *time_zones()])
        if "state" in self.fields:
            self.fields["state"].widget = UnfoldAdminSelectWidget(choices=[("", NO_STATE), *STATES.items()])


class NewElementInline(ThemedInline):
    """Adds elements to an offering. Stored elements are edited on their own pages."""

    model = Element
    fields = ["code", "name", "kind", "description"]
    formfield_overrides = {models.TextField: {"widget": forms.TextInput({"class": "tb-select"})}}
    extra = 0
    can_delete = False
    show_change_link = True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def _not_published(offering: Offering) -> str:
    """Return the status of an offering that has never had a price, with a link to its latest revision."""
    revision = Revision.objects.filter(Q(prices__element__offering=offering) | Q(provisions__offering=offering)).first()
    return format_html("Not published: see {}", link(revision)) if revision else "Not published"


@admin.register(Offering)
class OfferingAdmin(AuditedAdmin):
    form = OfferingForm
    list_display = ["name", "state", "code", "status", "rates"]
    list_filter = ["state"]
    search_fields = ["name", "code"]
    fields = ["code", "name", "state", "time_zone", "description", "source"]
    inlines = [NewElementInline]
    actions_list = ["new", "upload"]
    actions_detail = ["sheet", "copy", "download"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # For a button on an offering's page, such as Copy, the theme passes the offering's id too.
        return super().has_add_permission(request)

    def has_upload_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(offering_files.NEEDED_TO_UPLOAD)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        # "New offering" takes the place of the usual button for adding.
        return super().changelist_view(request, {"has_add_permission": False, **(extra_context or {})})

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        # The plain form makes no draft. It is left for the pop-up on an element's page.
        if request.method == "GET" and "_popup" not in request.GET and self.has_add_permission(request):
            return redirect("admin:tariffs_offering_new")
        return super().add_view(request, form_url, extra_context)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if not obj:
            return []
        # These decide which day and which taxes a charge falls under, so they are fixed once it has prices.
        return ["code", "state", "time_zone"] if snapshot.current()[obj.code].prices else ["code"]

    def status(self, offering: Offering) -> str:
        sheet = Sheet(snapshot.current()[offering.code], timezone.localdate())
        if not sheet.tariff.prices:
            return _not_published(offering)
        if not sheet.exists:
            return "No prices in force"
        return "Grandfathered" if sheet.closure else "Open"

    def rates(self, offering: Offering) -> str:
        return format_html('<a class="tb-link" href="{}">Rates and provisions</a>', admin_url(offering, "sheet"))

    @button("New offering", permission="add", icon="add", url_path="new")
    def new(self, request: HttpRequest) -> HttpResponse:
        return new_offering(self, request)

    @button("Copy", permission="add", icon="content_copy", url_path="copy")
    def copy(self, request: HttpRequest, object_id: str) -> HttpResponse:
        query = {"copy": self.record(request, object_id).code}
        return redirect(reverse("admin:tariffs_offering_new", query=query))

    @button("Upload a file", permission="upload", icon="upload", url_path="upload")
    def upload(self, request: HttpRequest) -> HttpResponseBase:
        return offering_files.upload(self, request)

    @button("Download", permission="view", icon="download", url_path="download")
    def download(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return offering_files.download(request, self.record(request, object_id))

    @button("Rates and provisions", permission="view", icon="table", url_path="sheet")
    def sheet(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        return sheet_pages.sheet(self, request, self.record(request, object_id))

    def price(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return sheet_pages.price_history(self, request, self.record(request, object_id))

    def get_urls(self) -> list[Any]:
        price = path("<str:object_id>/price/", self.admin_site.admin_view(self.price), name="tariffs_offering_price")
        return [price, *super().get_urls()]
