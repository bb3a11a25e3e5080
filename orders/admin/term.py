from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from common import bulk
from common.admin.base import AuditedAdmin, DecoratedList, Exporting, ReadOnly, link
from common.money import dollars, show_cents
from common.tables.download import download
from orders.contracts import contracts
from orders.models import Term

HEADER = ("account", "service", "offering", "expires_on", "renew_by", "monthly_now", "monthly_after", "increase")


class WithinFilter(admin.SimpleListFilter):
    title = "expiring, and not renewed"
    parameter_name = "within"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(days), f"Within {days} days") for days in (30, 90, 120, 365)]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        days = self.value()
        return (
            queryset.expiring(timezone.localdate(), int(days)) if days in dict(self.lookup_choices) and days else None
        )


@admin.register(Term)
class TermAdmin(Exporting, ReadOnly, DecoratedList, AuditedAdmin):
    list_display = ["expires_on", "for_service", "account", "months", "renew_by", "now", "increase", "outcome"]
    list_filter = [WithinFilter, "outcome", "service__offering"]
    list_select_related = ["service__offering"]
    search_fields = ["service__code"]
    ordering = ["expires_on", "pk"]
    fields = [
        "service",
        "months",
        "starts_on",
        "expires_on",
        "cut_short_on",
        "minimum_calls",
        "discount_rate",
        "order",
        "outcome",
    ]

    def decorate(self, terms: list[Any]) -> None:
        found = {
            each.timeline.id: each for each in contracts([term.service_id for term in terms], timezone.localdate())
        }
        for term in terms:
            term.contract = found[term.service_id]
            outlook = term.contract.outlook
            term.outlook = outlook if outlook and outlook.term.id == term.pk and not outlook.ended else None

    @admin.display(description="Service")
    def for_service(self, term: Term) -> str:
        return link(term.service, f"{term.service}, {term.service.offering}")

    def account(self, term: Any) -> str:
        return link(term.contract.account)

    def renew_by(self, term: Any) -> object:
        return (term.outlook.renew_by or "Cannot be renewed") if term.outlook else None

    @admin.display(description="Monthly now")
    def now(self, term: Any) -> str | None:
        return show_cents(term.outlook.cents_in_term) if term.outlook else None

    @admin.display(description="Increase at stake")
    def increase(self, term: Any) -> str | None:
        return show_cents(term.outlook.increase_cents) if term.outlook else None

    def export(self, kind: str, terms: QuerySet[Term]) -> HttpResponseBase:
        return download(
            "expiring-terms",
            kind,
            HEADER,
            (row for chunk in bulk.chunks(terms.iterator(), 500) for row in self._rows(chunk)),
        )

    def _rows(self, terms: list[Any]) -> list[tuple[object, ...]]:
        self.decorate(terms)
        return [
            (
                *(term.contract.account.code, term.contract.timeline.code, term.contract.timeline.tariff.code),
                *(term.expires_on, outlook.renew_by),
                *(
                    None if cents is None else dollars(cents)
                    for cents in (outlook.cents_in_term, outlook.cents_after, outlook.increase_cents)
                ),
            )
            for term in terms
            if (outlook := term.outlook)
        ]
