from typing import Any

from django import forms

from common.periods import BEGINNING, LATEST


class DayField(forms.DateField):
    widget = forms.DateInput(
        {"type": "date", "min": BEGINNING.isoformat(), "max": LATEST.isoformat()}, format="%Y-%m-%d"
    )

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not BEGINNING <= value <= LATEST:
            raise forms.ValidationError(f"Enter a date from {BEGINNING.year} to {LATEST.year}.")
