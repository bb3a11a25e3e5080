"""The admin for offerings, with links to their rate sheets."""

import zoneinfo
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import path
from django.utils import timezone
from django.utils.html import format_html
from unfold.widgets import UnfoldAdminSelectWidget

from common.admin.base import AuditedAdmin, ReasonForm, ThemedInline, admin_url, button
from tariffs import snapshot
from tariffs.admin import sheet_pages
from tariffs.models import Element, Offering
from tariffs.sheets import Sheet


def _zones() -> list[tuple[str, str]]:
    """Return the choices of time zone."""
    names = sorted(name for name in zoneinfo.available_timezones() if name.startswith(("America/", "Pacific/")))
    return [("", "Choose one"), *((name, name) for name in names)]


class OfferingForm(ReasonForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "time_zone" in self.fields:
            self.fields["time_zone"].widget = UnfoldAdminSelectWidget(choices=_zones())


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


@admin.register(Offering)
class OfferingAdmin(AuditedAdmin):
    form = OfferingForm
    list_display = ["name", "state", "code", "status", "rates"]
    list_filter = ["state"]
    search_fields = ["name", "code"]
    fields = ["code", "name", "state", "time_zone", "description", "source"]
    inlines = [NewElementInline]
    actions_detail = ["sheet"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if not obj:
            return []
        # These decide which day and which taxes a charge falls under, so they are fixed once it has prices.
        return ["code", "state", "time_zone"] if snapshot.current()[obj.code].prices else ["code"]

    def status(self, offering: Offering) -> str:
        sheet = Sheet(snapshot.current()[offering.code], timezone.localdate())
        if not sheet.exists:
            return "No prices in force"
        return "Grandfathered" if sheet.closure else "Open"

    def rates(self, offering: Offering) -> str:
        return format_html('<a class="tb-link" href="{}">Rates and provisions</a>', admin_url(offering, "sheet"))

    @button("Rates and provisions", permission="view", icon="table", url_path="sheet")
    def sheet(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        return sheet_pages.sheet(self, request, self.record(request, object_id))

    def price(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return sheet_pages.price_history(self, request, self.record(request, object_id))

    def get_urls(self) -> list[Any]:
        price = path("<str:object_id>/price/", self.admin_site.admin_view(self.price), name="tariffs_offering_price")
        return [price, *super().get_urls()]
