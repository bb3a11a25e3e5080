"""The staff's pages for services, with their imports and downloads."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from common import pdf
from common.admin.base import AuditedAdmin, DecoratedList, Exporting, ReadOnly, admin_url, button, link
from common.admin.uploads import UploadForm, upload_page
from common.forms import DayField
from common.money import show_cents
from common.tables.download import download
from common.words import long_date
from orders.contracts import contracts
from orders.contracts import pdf as contract_pdf
from orders.contracts.activity import activity
from orders.contracts.commitment import commitment_progress
from orders.contracts.exporting import contract_table
from orders.importing import SERVICES
from orders.models import Notice, Order, Service, UndoneService
from orders.routing import files, store


class ServiceUploadForm(UploadForm):
    bill_from = DayField(help_text="The first day to bill here. Earlier days belong to the old system.")


class AccountFilter(admin.SimpleListFilter):
    """Narrows the list to one account's services, by a link from the account's page.

    It offers only that account as a choice, since there may be millions.
    """

    title = parameter_name = "account"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(account.pk), str(account)) for account in self._chosen()]

    def queryset(self, request: HttpRequest, queryset: Any) -> QuerySet[Service] | None:
        return queryset.held_by(self._chosen(), timezone.localdate()) if self.value() else None

    def _chosen(self) -> QuerySet[Account]:
        value = self.value() or ""
        return Account.objects.filter(pk=int(value)) if value.isdecimal() else Account.objects.none()


@admin.register(Service)
class ServiceAdmin(Exporting, ReadOnly, DecoratedList, AuditedAdmin):
    list_display = ["code", "offering", "account", "site", "term", "monthly"]
    list_filter = [AccountFilter, "offering"]
    list_select_related = ["offering"]
    search_fields = ["code", "tenures__account__code", "tenures__account__name"]
    fields = ["code", "offering", "in_service", "bill_from", "disconnected_on"]
    change_form_after_template = "admin/orders/service_detail.html"
    actions_list = ["import_services", "import_routing"]
    actions_detail = ["new_order", "contract", "routing"]

    def decorate(self, services: list[Any]) -> None:
        """Give each service its `contract` as of today, which the columns read."""
        todays = contracts([service.pk for service in services], timezone.localdate(), for_staff=True)
        by_service = {contract.timeline.id: contract for contract in todays}
        for service in services:
            service.contract = by_service[service.pk]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        """Show the service, or what it was if its import has been undone, since invoice lines still lead here."""
        if self.has_view_permission(request) and object_id.isascii() and object_id.isdecimal():
            undone = UndoneService.objects.filter(service__pk=int(object_id[:18]), service__undone=True)
            if former := undone.order_by("last_invoice", "pk").last():
                template, title = "admin/orders/undone_service.html", f"{former.service} (undone)"
                return self.page(request, template, title, former=former, facts=former.facts)
        return super().change_view(request, object_id, *args, **options)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        service = context["original"]
        context["contract"] = contracts([service.pk], timezone.localdate(), for_staff=True)[0]
        context["events"] = activity(context["contract"])
        context["progress"] = commitment_progress(context["contract"])
        context["orders"] = Order.objects.filter(services__code=service.code).order_by("pk")
        context["plans"] = store.versions(service.pk).defer("outline").select_related("created_by")
        context["notices"] = Notice.objects.filter(term__service=service).select_related("mail").order_by("due_on")
        return super().render_change_form(request, context, *args, **options)

    def account(self, service: Any) -> str:
        return link(service.contract.account)

    def site(self, service: Any) -> str:
        return str(service.contract.site)

    def term(self, service: Any) -> str:
        if not (state := service.contract.state):
            return "Disconnected"
        if not state.term:
            return "Month-to-month"
        renews = ", then it renews itself" if service.contract.renewal else ""
        return f"{state.term.months} months, to {long_date(state.term.expires_on)}{renews}"

    def monthly(self, service: Any) -> str:
        return show_cents(service.contract.monthly_cents)

    def export(self, kind: str, services: Any) -> HttpResponseBase:
        header, rows = contract_table(list(services.values_list("pk", flat=True)), timezone.localdate())
        return download("services", kind, header, rows)

    def has_import_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("orders.add_service")

    @button("Import", permission="import", icon="upload", url_path="import")
    def import_services(self, request: HttpRequest) -> HttpResponseBase:
        return upload_page(self, request, SERVICES, ServiceUploadForm)

    @button("Import routing", permission="import", icon="upload", url_path="import-routing")
    def import_routing(self, request: HttpRequest) -> HttpResponseBase:
        return upload_page(self, request, files.ROUTING)

    @button("Routing as CSV", permission="view", icon="alt_route", url_path="routing")
    def routing(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        service = self.record(request, object_id)
        if not (row := store.in_force(service.pk, max(timezone.localdate(), service.in_service))):
            self.message_user(request, f"{service} has no routing plan.", messages.WARNING)
            return redirect(admin_url(service))
        return download("routing", "csv", files.HEADER, files.plan_rows(service.code, store.whole(row)))

    def has_order_permission(self, request: HttpRequest, object_id: str | None = None) -> bool:
        return request.user.has_perm("orders.add_order")

    @button("New order", permission="order", icon="add", url_path="order")
    def new_order(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        [contract] = contracts([self.record(request, object_id).pk], timezone.localdate(), for_staff=True)
        query = {"account_id": contract.account.pk, "service": contract.timeline.code}
        return redirect(reverse("admin:orders_order_add", query=query))

    @button("Contract PDF", permission="view", icon="picture_as_pdf", url_path="contract")
    def contract(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        [contract] = contracts([self.record(request, object_id).pk], timezone.localdate(), for_staff=True)
        return pdf.response(f"contract-{contract.timeline.id}", contract_pdf.of_service(contract))
