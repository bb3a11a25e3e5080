from django.contrib import admin

from common.admin.base import AuditedAdmin, ReadOnly, link
from orders.models import Term


@admin.register(Term)
class TermAdmin(ReadOnly, AuditedAdmin):
    list_display = ["expires_on", "for_service", "service__offering", "months", "starts_on", "outcome"]
    list_filter = ["outcome", "service__offering", "months"]
    list_select_related = ["service__offering"]
    search_fields = ["service__code"]
    ordering = ["expires_on"]
    fields = [
        "service",
        "months",
        "starts_on",
        "expires_on",
        "cut_short_on",
        "minimum_calls",
        "discount_rate",
        "outcome",
    ]

    @admin.display(description="Service")
    def for_service(self, term: Term) -> str:
        return link(term.service)
