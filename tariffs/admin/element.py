"""The admin for elements and the names of their variants."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from common.admin.base import AuditedAdmin, ThemedInline
from tariffs.models import Element, VariantName


class VariantNameInline(ThemedInline):
    model = VariantName
    fields = ["code", "name"]
    extra = 0


@admin.register(Element)
class ElementAdmin(AuditedAdmin):
    list_display = ["name", "offering", "code", "kind", "description"]
    list_filter = ["offering", "kind"]
    list_select_related = ["offering"]
    search_fields = ["name", "code", "prices__usoc"]
    fields = ["offering", "code", "name", "kind", "description"]
    inlines = [VariantNameInline]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Provisions and invoice lines refer to an element by these.
        return ["offering", "code", "kind"] if obj else []
