"""The staff's pages for telephone numbers, by which calls find their service."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminTextInputWidget

from common import codes
from common.admin.base import AuditedAdmin, ReasonForm, audit_of
from orders.models import TelephoneNumber


class NumberForm(ReasonForm):
    number = forms.CharField(widget=UnfoldAdminTextInputWidget)

    def clean_number(self) -> str:
        """Return the number as ten digits, unless a working service already has it."""
        try:
            number = codes.telephone_number(self.cleaned_data["number"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        others = TelephoneNumber.objects.filter(number=number, service__disconnected_on=None)
        if taken := others.exclude(pk=self.instance.pk).first():
            raise forms.ValidationError(f"This number belongs to {taken.service}.")
        return number


@admin.register(TelephoneNumber)
class NumberAdmin(AuditedAdmin):
    form = NumberForm
    list_display = ["number", "service"]
    list_select_related = ["service"]
    search_fields = ["number", "service__code"]
    ordering = ["number"]
    fields = ["service", "number"]
    autocomplete_fields = ["service"]
    actions = None

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("orders.delete_telephonenumber")

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        obj.attribute(audit_of(request, "Removed in the admin"))
        super().delete_model(request, obj)
