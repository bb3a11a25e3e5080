"""The forms by which staff assign and dismiss unrated usage."""

from typing import Any

from django import forms

from billing.models import UsageDecision
from billing.usage import decisions
from billing.usage.unrated import Selection
from common import codes, limits
from common.admin.forms import StaffForm
from common.history import Audit
from orders.models import Service
from tariffs.provisions.metering import LONGEST_TYPE


class _ServiceField(forms.CharField):
    """A service, typed as its code."""

    def clean(self, value: Any) -> Service | None:
        if not (code := super().clean(value)):
            return None
        if not (service := Service.objects.filter(code=code.upper()).first()):
            raise forms.ValidationError(f"There is no service {code}.")
        return service


class ReasonOnlyForm(StaffForm):
    reason = forms.CharField(max_length=limits.LONGEST_REASON)


class AssignCallsForm(ReasonOnlyForm):
    service = _ServiceField(help_text="The code of the service that made the calls.")
    give_number = forms.BooleanField(
        required=False, initial=True, label="Give it this number, so that later calls find it too"
    )
    field_order = ["service", "give_number"]

    def __init__(self, data: Any, can_give_number: bool) -> None:
        super().__init__(data)
        if not can_give_number:
            del self.fields["give_number"]

    def save(self, selection: Selection, audit: Audit) -> UsageDecision:
        give_number = self.cleaned_data.get("give_number", False)
        return decisions.assign_calls(selection, self.cleaned_data["service"], audit, give_number=give_number)


class AssignRecordsForm(ReasonOnlyForm):
    service = _ServiceField(required=False, help_text="Its code. Blank: each record keeps its service.")
    usage_type = forms.CharField(
        required=False, max_length=LONGEST_TYPE, label="Type", help_text="Such as outbound. Blank: each keeps its type."
    )
    field_order = ["service", "usage_type"]

    def save(self, selection: Selection, audit: Audit) -> UsageDecision:
        usage_type = codes.slug(self.cleaned_data["usage_type"])
        return decisions.assign_records(selection, self.cleaned_data["service"], usage_type, audit)


class DismissForm(ReasonOnlyForm):
    for_good = forms.BooleanField(required=False, label="For good: do not list later ones either")
    void = forms.BooleanField(required=False, label="Void them, so that they are never billed. This is final.")

    def __init__(self, data: Any, selection: Selection) -> None:
        super().__init__(data)
        if not selection.can_be_for_good:
            del self.fields["for_good"]
        if selection.is_unmatched:
            del self.fields["void"]

    def save(self, selection: Selection, audit: Audit) -> UsageDecision:
        chosen = self.cleaned_data
        return decisions.dismiss(
            selection, audit, for_good=chosen.get("for_good", False), void=chosen.get("void", False)
        )
