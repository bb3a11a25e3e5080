"""Admin pages for surcharges and exemptions."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from billing.documents.invoice_layout import KIND_TITLES
from billing.models import Exemption, Surcharge
from billing.taxes import operations
from common.admin.base import AuditedAdmin, ReasonForm
from common.money import show
from tariffs.models import Element


class SurchargeForm(ReasonForm):
    kinds = forms.MultipleChoiceField(
        label="Kinds of line",
        choices={kind: title for kind, title in KIND_TITLES.items() if kind != "surcharge"},
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )

    def clean_elements(self) -> str:
        codes = self.cleaned_data["elements"].lower().replace(",", " ").split()
        known = set(Element.objects.filter(code__in=codes).values_list("code", flat=True))
        if unknown := set(codes) - known:
            raise forms.ValidationError(f"No offering has an element {min(unknown)}.")
        return " ".join(codes)


@admin.register(Surcharge)
class SurchargeAdmin(AuditedAdmin):
    form = SurchargeForm
    list_display = ["name", "code", "state", "rate", "starts_on", "ends_on"]
    search_fields = ["name", "code"]
    fields = ["code", "name", "state", "kinds", "elements", "percent", "per_unit", "starts_on", "ends_on", "authority"]

    def rate(self, surcharge: Surcharge) -> str:
        if surcharge.per_unit is not None:
            return f"{show(surcharge.per_unit)} a unit"
        return f"{surcharge.percent.normalize():f}%" if surcharge.percent else "0%"

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        operations.save_surcharge(obj, self.audit(request, form))


@admin.register(Exemption)
class ExemptionAdmin(AuditedAdmin):
    list_display = ["account", "code", "certificate", "starts_on", "ends_on"]
    list_select_related = ["account"]
    search_fields = ["account__code", "account__name"]
    fields = ["account", "code", "certificate", "starts_on", "ends_on"]
    autocomplete_fields = ["account"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["account"] if obj else []

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        operations.save_exemption(obj, self.audit(request, form))
