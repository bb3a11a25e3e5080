"""Fields and forms that several apps' pages share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms

from common.errors import Refused
from common.periods import BEGINNING, LATEST


class DayField(forms.DateField):
    """A date picker that takes only the years that the product can bill."""

    widget = forms.DateInput(
        {"type": "date", "min": BEGINNING.isoformat(), "max": LATEST.isoformat()}, format="%Y-%m-%d"
    )

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not BEGINNING <= value <= LATEST:
            raise forms.ValidationError(f"Enter a date from {BEGINNING.year} to {LATEST.year}.")


@contextmanager
def refusals_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """Catch a `Refused` raised in the block, and show its message as an error on the form."""
    try:
        yield
    except Refused as error:
        form.add_error(None, str(error))


class SearchForm(forms.Form):
    """The search box above a list."""

    q = forms.CharField(required=False, max_length=100, widget=forms.SearchInput)

    def __init__(self, data: Any, label: str = "Search") -> None:
        super().__init__(data)
        self.fields["q"].label = label

    def words(self) -> list[str]:
        """Return the first five words typed, or none if the form is not valid."""
        return self.cleaned_data["q"].split()[:5] if self.is_valid() else []
