from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.forms import Form
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect

from billing import tasks
from billing.exporting import HEADER, charge_rows
from billing.models import Invoice
from billing.queries import lines_by_service
from common import jobs
from common.admin.base import BaseAdmin, ReadOnly, button, download
from common.money import show_cents


@admin.register(Invoice)
class InvoiceAdmin(ReadOnly, BaseAdmin):
    list_display = ["number", "account", "issued_on", "period_start", "total"]
    list_filter = ["issued_on"]
    list_select_related = ["account"]
    search_fields = ["=number", "account__code", "account__name"]
    fields = ["number", "account", "issued_on", "period_start", "total"]
    change_form_after_template = "admin/billing/invoice_lines.html"
    actions = ["export"]
    actions_list = ["bill_now"]

    @admin.display(ordering="total_cents")
    def total(self, invoice: Invoice) -> str:
        return show_cents(invoice.total_cents)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        context["lines"] = lines_by_service(context["original"])
        return super().render_change_form(request, context, *args, **options)

    @admin.action(description="Export the lines as CSV", permissions=["view"])
    def export(self, request: HttpRequest, invoices: QuerySet[Invoice]) -> StreamingHttpResponse:
        return download("charges", HEADER, charge_rows(invoices))

    def has_run_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.run_billing")

    @button("Run billing", permission="run", icon="play_arrow", url_path="run")
    def bill_now(self, request: HttpRequest) -> HttpResponse:
        if request.method == "POST":
            jobs.nudge(tasks.run_billing.delay)
            self.message_user(request, "The bill run has been started. Its invoices appear here.")
            return redirect("admin:billing_invoice_changelist")
        text = "This invoices every account that has no invoice for its present period. An invoice cannot be undone."
        return self.form_page(request, "Run billing", Form(), "Run billing now", intro=text)
