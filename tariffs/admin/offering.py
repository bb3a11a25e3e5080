from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from common.admin.base import AuditedAdmin
from tariffs import snapshot
from tariffs.models import Offering
from tariffs.sheets import provision_rows, sheet_rows


@admin.register(Offering)
class OfferingAdmin(AuditedAdmin):
    list_display = ["name", "state", "code", "description"]
    list_filter = ["state"]
    search_fields = ["name", "code"]
    fields = ["code", "name", "state", "time_zone", "description", "source"]
    change_form_after_template = "admin/tariffs/offering_sheet.html"

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["code"] if obj else []

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        if offering := context.get("original"):
            tariff, today = snapshot.current()[offering.code], offering.today()
            context |= {"prices": sheet_rows(tariff, today), "provisions": provision_rows(tariff, today)}
        return super().render_change_form(request, context, *args, **options)
