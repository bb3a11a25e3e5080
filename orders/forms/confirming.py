"""What a user posts to confirm, by name, the orders that accepting a quote would void."""

from typing import Any

from django import forms


class OrderNumbersField(forms.Field):
    """The numbers of the orders whose boxes are ticked. `shared/_voids.html` has the boxes."""

    widget = forms.MultipleHiddenInput

    def clean(self, value: Any) -> list[int]:
        return [int(number) for number in value or () if number.isdecimal() and len(number) <= 18]
