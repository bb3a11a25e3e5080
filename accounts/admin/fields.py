from typing import Any

from django import forms

from accounts.models import Account


class AccountField(forms.CharField):
    """An account by its code: there are too many for a list."""

    def __init__(self, **options: Any) -> None:
        super().__init__(help_text="Its code.", **options)

    def clean(self, value: Any) -> Account:
        account = Account.objects.filter(code=super().clean(value).upper()).first()
        if not account:
            raise forms.ValidationError("There is no account with this code.")
        return account
