"""A form field that other apps' admin forms use to name an account."""

from typing import Any

from django import forms

from accounts.models import Account


class AccountField(forms.CharField):
    """A field that takes an account's code and cleans to the account. There are too many for a drop-down."""

    def __init__(self, **options: Any) -> None:
        super().__init__(help_text="Its code.", **options)

    def clean(self, value: Any) -> Account:
        account = Account.objects.filter(code=super().clean(value).upper()).first()
        if not account:
            raise forms.ValidationError("There is no account with this code.")
        return account
