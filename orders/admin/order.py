"""The order desk: the queue of orders, and the pages on which staff write, accept, complete and undo them."""

from itertools import chain
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Case, Exists, F, OuterRef, When
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils import timezone
from django.utils.html import format_html
from django_htmx.http import HttpResponseClientRedirect

from accounts.admin.fields import AccountField
from accounts.models import Account
from common import limits, pdf
from common.admin.base import AuditedAdmin, admin_url, user_id_of
from common.admin.forms import StaffForm
from common.errors import Refused
from common.forms import DayField, PlainText, validator
from common.money import show
from common.tables.download import download
from common.words import long_date
from orders.admin.order_form import order_form
from orders.admin.undoing import move_page, void_page
from orders.contracts import pdf as contract_pdf
from orders.contracts import progress
from orders.forms.confirming import OrderNumbersField
from orders.models import Order, OrderLine, Service
from orders.ordering import acceptance, lifecycle
from orders.routing import files


class AccountForm(StaffForm):
    """Asks which account a new order is for."""

    account = AccountField()


class StepForm(PlainText, forms.Form):
    """What is posted to accept, complete or cancel an order, or to quote it again."""

    step = forms.ChoiceField(choices={step: step for step in ("accept", "complete", "cancel", "quote")})
    version = forms.IntegerField()
    signed_by = forms.CharField(required=False, max_length=limits.LONGEST_NAME)
    voids = OrderNumbersField()
    effective_on = DayField(required=False)
    reason = forms.CharField(required=False, max_length=limits.LONGEST_REASON)
    costs = forms.DecimalField(required=False, min_value=0, validators=[validator(limits.money)])


def _actor(request: HttpRequest) -> lifecycle.Actor:
    return lifecycle.Actor(
        user_id_of(request), timezone.now(), may_override=request.user.has_perm("orders.override_order")
    )


@admin.register(Order)
class OrderAdmin(AuditedAdmin):
    list_display = ["__str__", "state", "account", "summary", "effective_on", "one_time"]
    list_filter = ["status", ("overridden_by", admin.EmptyFieldListFilter)]
    list_select_related = ["account"]
    search_fields = ["=id", "account__code", "account__name", "services__code"]
    fields = ["account", "status", "summary", "ordered_on", "effective_on", "signed_by", "accepted_at"]

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        """Put the orders that wait to be completed first, by their date, and then the rest, newest first."""
        return [Case(When(status=Order.Status.ACCEPTED, then=F("effective_on"))).asc(nulls_last=True), "-pk"]

    def get_queryset(self, request: HttpRequest) -> Any:
        void_lines = OrderLine.objects.filter(order=OuterRef("pk"), void=True)
        return super().get_queryset(request).annotate(has_void_line=Exists(void_lines))

    @admin.display(description="Status", ordering="status")
    def state(self, order: Any) -> str:
        """Return the status, with how long a quote lasts, or with a warning that a line is void."""
        detail = "A line is void" if order.has_void_line else ""
        if order.status == Order.Status.QUOTED:
            lasts = "Lapsed after" if order.has_lapsed(timezone.localdate()) else "Valid until"
            detail = f"{lasts} {long_date(order.valid_until)}"
        return format_html('<span>{}<span class="tb-detail">{}</span></span>', order.get_status_display(), detail)

    @admin.display(description="One-time charges")
    def one_time(self, order: Order) -> str:
        return show(order.quote.one_time)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # The standard form is never used: an order changes through its own steps.

    def get_urls(self) -> list[Any]:
        staff_only = self.admin_site.admin_view
        return [
            path("<str:object_id>/amend/", staff_only(self.amend), name="orders_order_amend"),
            path("<str:object_id>/void/", staff_only(self.void), name="orders_order_void"),
            path("<str:object_id>/move-date/", staff_only(self.move_date), name="orders_order_move_date"),
            path("<str:object_id>/pdf/", staff_only(self.pdf), name="orders_order_pdf"),
            path("<str:object_id>/routing/", staff_only(self.routing), name="orders_order_routing"),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        """Ask which account the order is for, and then show the order form."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        chosen = request.GET.get("account_id", "")
        if chosen.isdecimal() and (account := Account.objects.filter(pk=int(chosen)).first()):
            return self._form(request, account, None)
        form = AccountForm(request.POST or None)
        if form.is_valid():
            return redirect(f"{request.path}?account_id={form.cleaned_data['account'].pk}")
        return self.form_page(request, "New order", form, "Continue")

    def amend(self, request: HttpRequest, object_id: str) -> HttpResponse:
        """Show the order form, filled in with an existing order."""
        if not request.user.has_perm("orders.change_order"):
            raise PermissionDenied
        order = self.record(request, object_id)
        return self._form(request, order.account, order)

    def _form(self, request: HttpRequest, account: Account, order: Order | None) -> HttpResponse:
        try:
            return order_form(self, request, actor=_actor(request), account=account, order=order)
        except Refused as error:
            messages.error(request, str(error))
            target = admin_url(order) if order else request.get_full_path()
            # The live quote asks for only a part of the page, so it must be told to leave the page.
            return HttpResponseClientRedirect(target) if "HX-Request" in request.headers else redirect(target)

    def void(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return void_page(self, request, _actor(request), self._order_to_undo(request, object_id))

    def move_date(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return move_page(self, request, _actor(request), self._order_to_undo(request, object_id))

    def _order_to_undo(self, request: HttpRequest, object_id: str) -> Order:
        if not request.user.has_perm("orders.undo_order"):
            raise PermissionDenied
        order: Order = self.record(request, object_id)
        return order

    def pdf(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return pdf.response(f"order-{object_id}", contract_pdf.of_order(self.record(request, object_id)))

    def routing(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        """Download the order's routing plans as a table for the switch."""
        lines = self.record(request, object_id).request.lines
        rows = chain.from_iterable(files.plan_rows(line.service, line.routing) for line in lines if line.routing)
        return download(f"routing-of-order-{object_id}", "csv", files.HEADER, rows)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        """Show an order with its quote and history or, on a POST, accept, complete or cancel it."""
        order = self.record(request, object_id)
        if request.method == "POST":
            if not request.user.has_perm("orders.change_order"):
                raise PermissionDenied
            try:
                self._take_step(order, StepForm(request.POST), _actor(request))
                messages.success(request, f"{order} is {order.status}.")
            except Refused as error:
                messages.error(request, str(error))
            return redirect(request.path)
        today = timezone.localdate()
        stands = order.status in (Order.Status.ACCEPTED, Order.Status.COMPLETED)
        context = {
            "original": order,
            "quote": order.quote,
            "record": order.history.select_related("history_user").order_by("history_id"),
            "remarks": progress.remarks(order, today, for_staff=True),
            "lapsed": order.has_lapsed(today),
            "was_accepted": acceptance.last_accepted(order) is not None,
            "has_a_date": stands and not order.only_renews,
            "services": Service.objects.filter(code__in=order.services.values("code")).order_by("code"),
        }
        return self.page(request, "admin/orders/order.html", f"{order} for {order.account}", **context)

    def _take_step(self, order: Order, form: StepForm, actor: lifecycle.Actor) -> None:
        if not form.is_valid():
            raise Refused(" ".join(f"{name}: {' '.join(map(str, errors))}" for name, errors in form.errors.items()))
        given = form.cleaned_data
        if given["step"] == "accept":
            lifecycle.accept(
                order, actor, version=given["version"], signed_by=given["signed_by"], confirmed_voids=given["voids"]
            )
        elif given["step"] == "quote":
            if not order.has_lapsed(actor.today):  # A second click, or a page from before it was accepted.
                raise Refused(f"{order} is not a lapsed quote. To change it, amend it.")
            lifecycle.amend(order, order.request, actor)
        elif given["step"] == "complete":
            lifecycle.complete(order, actor, given["effective_on"])
        elif given["reason"]:
            lifecycle.cancel(order, actor, given["reason"], given["costs"])
        else:
            raise Refused("Say why the order is cancelled.")
