"""Admin pages for accounts' balances and aging, and for releasing held invoices."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from billing import tasks
from billing.models import Ledger
from billing.receivables import aging, balances
from billing.receivables.opening import BALANCES
from billing.runs import running
from common.admin.base import BaseAdmin, Exporting, ReadOnly, admin_url, button, cents_column, user_id_of
from common.admin.uploads import upload_page
from common.errors import Refused
from common.money import dollars, show_cents
from common.tables.download import download

STATUSES = {
    "overdue": ("Overdue", Q(account__past_due=True)),
    "set-aside": ("Set aside", ~Q(set_aside_on=None)),
    "held": ("Invoice held", ~Q(held_cents=None)),
}


class StatusFilter(admin.SimpleListFilter):
    title = parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(name, title) for name, (title, _) in STATUSES.items()]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        name = self.value() or ""
        if name not in STATUSES:
            return None
        _title, condition = STATUSES[name]
        return queryset.filter(condition)


@admin.register(Ledger)
class LedgerAdmin(Exporting, ReadOnly, BaseAdmin):
    list_display = ["account", "balance", "days_1", "days_31", "days_61", "days_91", "waiting"]
    list_filter = [StatusFilter]
    list_select_related = ["account"]
    search_fields = ["account__code", "account__name"]
    ordering = ["pk"]
    fields = ["account", "balance", "waiting", "invoiced_until"]
    change_form_after_template = "admin/billing/debts.html"
    actions = ["release", *Exporting.actions]
    actions_list = ["import_balances"]

    balance = cents_column("balance_cents", "Balance")
    days_1, days_31, days_61, days_91 = (
        cents_column(f"overdue_{first}_cents", title)
        for first, title in zip(aging.BUCKETS, aging.BUCKET_TITLES, strict=True)
    )

    @admin.display(description="Needs attention")
    def waiting(self, ledger: Ledger) -> str:
        if ledger.set_aside_because:
            return f"Set aside: {ledger.set_aside_because}"
        return "" if ledger.held_cents is None else f"Held, at {show_cents(ledger.held_cents)}"

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        ledger = context["original"]
        context["debts"] = balances.open_debts([ledger])[ledger.pk]
        return super().render_change_form(request, context, *args, **options)

    def has_import_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_adjustment")

    @button("Import opening balances", permission="import", icon="upload", url_path="import")
    def import_balances(self, request: HttpRequest) -> HttpResponseBase:
        return upload_page(self, request, BALANCES)

    def has_release_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.run_billing")

    @admin.action(description="Release the held invoices", permissions=["release"])
    def release(self, request: HttpRequest, ledgers: QuerySet[Ledger]) -> HttpResponseBase | None:
        try:
            run = running.release(list(ledgers.values_list("pk", flat=True)), timezone.localdate(), user_id_of(request))
        except Refused as error:
            messages.error(request, str(error))
            return None
        tasks.hand_out(run)
        return redirect(admin_url(run))

    def export(self, kind: str, ledgers: QuerySet[Ledger]) -> HttpResponseBase:
        rows = (
            (ledger.account.code, ledger.account.name, dollars(ledger.balance_cents), *map(dollars, ledger.aging))
            for ledger in ledgers.select_related("account").iterator(2000)
        )
        return download("aging", kind, ("account", "name", "balance", *aging.BUCKET_TITLES), rows)
