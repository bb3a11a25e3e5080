from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accounts.admin.fields import AccountField
from billing import adjustments
from billing.models import Adjustment, InvoiceLine
from common.admin.base import BaseAdmin, ReadOnly, admin_url, audit_of, cents_column
from common.admin.forms import CentsField, StaffForm
from common.forms import refusals_shown_on
from common.money import dollars, show_cents
from orders.models import Service


class CreditForm(StaffForm):
    amount = CentsField()
    reason = forms.CharField(max_length=200, help_text="The customer reads this on the next invoice.")


class AdjustmentForm(CreditForm):
    account = AccountField()
    service = forms.CharField(required=False, help_text="Its code, if this is about one service.")
    direction = forms.TypedChoiceField(label="Kind", choices={-1: "A credit", 1: "A charge"}, coerce=int)
    field_order = ["account", "service", "direction"]

    def clean_service(self) -> Service | None:
        code = self.cleaned_data["service"].upper()
        service = Service.objects.filter(code=code).first()
        if code and not service:
            raise forms.ValidationError("There is no service with this code.")
        return service


@admin.register(Adjustment)
class AdjustmentAdmin(ReadOnly, BaseAdmin):
    list_display = ["day", "account", "service", "amount", "reason", "created_by"]
    list_select_related = ["account", "service", "created_by"]
    search_fields = ["account__code", "account__name", "reason"]
    fields = ["account", "service", "line", "day", "amount", "reason", "created_by", "created_at"]

    amount = cents_column("amount_cents", "Amount")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("billing.add_adjustment")

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        chosen, today = request.GET.get("line", ""), timezone.localdate()
        line = get_object_or_404(InvoiceLine, pk=int(chosen)) if chosen.isdecimal() else None
        most = adjustments.creditable_cents(line) if line else 0
        initial = {"amount": dollars(max(0, min(line.amount_cents, most)))} if line else {}
        form = (CreditForm if line else AdjustmentForm)(request.POST or None, initial=initial)
        if form.is_valid():
            given = form.cleaned_data
            with refusals_shown_on(form):
                audit = audit_of(request, given["reason"])
                if line:
                    adjustments.credit_line(line, given["amount"], today, audit)
                else:
                    adjustments.adjust(
                        given["account"], given["direction"] * given["amount"], today, audit, given["service"]
                    )
                self.message_user(request, "It will be on the account's next invoice.")
                return redirect("admin:billing_adjustment_changelist")
        if line:
            intro = (
                f"{line.invoice.account} was charged {show_cents(line.amount_cents)} ({line.arithmetic}). "
                f"For this item and period, {show_cents(most)} can still be credited, on the next invoice."
            )
            title = f"Credit {line} on {str(line.invoice).lower()}"
            return self.form_page(request, title, form, "Give the credit", intro=intro, back=admin_url(line.invoice))
        intro = "To give back a charge, use “Credit it” on its invoice line. That credit shrinks if the charge does."
        return self.form_page(request, "New adjustment", form, "Save", intro=intro)
