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
from common.words import long_date
from orders.contracts import contracts
from orders.models import Term
from orders.timeline.facts import TermFact
from tariffs import snapshot
from tariffs.provisions.renewal import AutomaticRenewal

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


def _terms_can_renew_themselves() -> bool:
    return any(tariff.has(AutomaticRenewal) for tariff in snapshot.current())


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

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, "began"] if _terms_can_renew_themselves() else self.list_display

    def get_list_filter(self, request: HttpRequest) -> Any:
        return [*self.list_filter, "automatic"] if _terms_can_renew_themselves() else self.list_filter

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [*self.fields, *(name for name in ("commitment", "automatic") if getattr(obj, name, None))]

    def decorate(self, terms: list[Any]) -> None:
        """Give each term its service's `contract`, and the renewal options as `outlook` if they are about this term."""
        todays = contracts([term.service_id for term in terms], timezone.localdate(), for_staff=True)
        by_service = {contract.timeline.id: contract for contract in todays}
        for term in terms:
            term.contract = by_service[term.service_id]
            options = term.contract.outlook
            term.outlook = options if options and not options.ended and _is_row_of(term, options.term) else None

    @admin.display(description="Service")
    def for_service(self, term: Term) -> str:
        return link(term.service, f"{term.service}, {term.service.offering}")

    def account(self, term: Any) -> str:
        return link(term.contract.account)

    @admin.display(ordering="automatic")
    def began(self, term: Term) -> str:
        return "By itself" if term.automatic else "As signed"

    def renew_by(self, term: Any) -> object:
        if term.outlook and (automatic := term.outlook.automatic):
            return f"Renews unless told by {long_date(automatic.stop_by)}" if automatic.can_stop else "Renews itself"
        return (term.outlook.renew_by or "Cannot be renewed") if term.outlook else None

    @admin.display(description="Monthly now")
    def now(self, term: Any) -> str | None:
        return show_cents(term.outlook.cents_in_term) if term.outlook else None

    @admin.display(description="Increase at stake")
    def increase(self, term: Any) -> str | None:
        return show_cents(term.outlook.increase_cents) if term.outlook else None

    def export(self, kind: str, terms: QuerySet[Term]) -> HttpResponseBase:
        with_renewals = _terms_can_renew_themselves()
        header = (*HEADER, "non_renew_by") if with_renewals else HEADER
        return download("expiring-terms", kind, header, self._rows(terms, with_renewals=with_renewals))

    def _rows(self, terms: QuerySet[Any], *, with_renewals: bool) -> Iterator[tuple[object, ...]]:
        """Yield a row for each term that has renewal options."""
        for chunk in bulk.chunks(terms.iterator(), 500):
            self.decorate(chunk)
            for term in chunk:
                if options := term.outlook:
                    stop_by = options.automatic.stop_by if options.automatic else None
                    yield (
                        term.contract.account.code,
                        term.contract.timeline.code,
                        term.contract.timeline.tariff.code,
                        term.expires_on,
                        options.renew_by,
                        _dollars_or_none(options.cents_in_term),
                        _dollars_or_none(options.cents_after),
                        _dollars_or_none(options.increase_cents),
                        *([stop_by] if with_renewals else []),
                    )


def _is_row_of(row: Term, term: TermFact) -> bool:
    """Return whether a row records a term. An automatic renewal has no id, so it is known by its days."""
    if term.renewal:
        return row.automatic and (row.starts_on, row.cut_short_on) == (term.starts_on, term.cut_short_on)
    return row.pk == term.id


def _dollars_or_none(cents: int | None) -> Decimal | None:
    return None if cents is None else dollars(cents)
