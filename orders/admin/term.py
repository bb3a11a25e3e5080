"""The staff's list of terms, with how much more each service will cost if its term is not renewed."""

from collections.abc import Iterator
from decimal import Decimal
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
    """Narrows the list to the terms that expire within some days and are not renewed."""

    title = "expiring, and not renewed"
    parameter_name = "within"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(days), f"Within {days} days") for days in (30, 90, 120, 365)]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        days = self.value()
        if not days or days not in dict(self.lookup_choices):
            return None
        return queryset.expiring(timezone.localdate(), int(days))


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
        """Give each term its service's `contract`, and the renewal options as `outlook` if they are about this term."""
        todays = contracts([term.service_id for term in terms], timezone.localdate(), for_staff=True)
        by_service = {contract.timeline.id: contract for contract in todays}
        for term in terms:
            term.contract = by_service[term.service_id]
            options = term.contract.outlook
            term.outlook = options if options and options.term.id == term.pk and not options.ended else None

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
        return download("expiring-terms", kind, HEADER, self._rows(terms))

    def _rows(self, terms: QuerySet[Any]) -> Iterator[tuple[object, ...]]:
        """Yield a row under `HEADER` for each term that has renewal options."""
        for chunk in bulk.chunks(terms.iterator(), 500):
            self.decorate(chunk)
            for term in chunk:
                if options := term.outlook:
                    yield (
                        term.contract.account.code,
                        term.contract.timeline.code,
                        term.contract.timeline.tariff.code,
                        term.expires_on,
                        options.renew_by,
                        _dollars_or_none(options.cents_in_term),
                        _dollars_or_none(options.cents_after),
                        _dollars_or_none(options.increase_cents),
                    )


def _dollars_or_none(cents: int | None) -> Decimal | None:
    return None if cents is None else dollars(cents)
