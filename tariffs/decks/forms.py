"""The form field for a number whose rate is looked up."""

from typing import Any

from django import forms

from tariffs.dialing import international


class NumberField(forms.CharField):
    """A telephone number, which is cleaned to its digits from the country code on."""

    def __init__(self, **options: Any) -> None:
        super().__init__(label="Number, with its country code", required=False, max_length=40, **options)
        self.widget.attrs |= {"inputmode": "tel", "placeholder": "+1 212 555 0101"}

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        digits = international(text) if text else ""
        if digits is None:
            raise forms.ValidationError("Give a number from its country code on, such as +44 20 7946 0103.")
        return digits
