from typing import Any

from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest

from billing.models import Ledger
from common.admin.base import BaseAdmin, ReadOnly


class SetAsideFilter(admin.SimpleListFilter):
    title = "status"
    parameter_name = "set_aside"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", "Set aside"), ("no", "Billed")]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(set_aside_on__isnull=self.value() == "no") if self.value() else None


@admin.register(Ledger)
class LedgerAdmin(ReadOnly, BaseAdmin):
    list_display = ["account", "checked_until", "set_aside_on", "set_aside_because"]
    list_filter = [SetAsideFilter]
    list_select_related = ["account"]
    search_fields = ["account__code", "account__name"]
    ordering = [F("set_aside_on").desc(nulls_last=True), "pk"]
