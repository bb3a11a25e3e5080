"""The form for one outage, which has the limits of a file of them."""

from collections.abc import Callable
from typing import Any

from django.core.validators import MaxValueValidator
from django.utils import timezone

from billing.usage.outages import not_yet_over
from common import limits
from common.admin.base import ReasonForm
from common.forms import validator

_VALIDATORS: dict[str, Callable[[Any], None]] = {
    "reference": validator(limits.reference),
    "started_at": validator(limits.day),
    "seconds": MaxValueValidator(limits.MOST_SECONDS),
}


class OutageForm(ReasonForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in _VALIDATORS.keys() & self.fields.keys():  # Someone who may only look gets no fields.
            self.fields[name].validators.append(_VALIDATORS[name])

    def clean(self) -> None:
        super().clean()
        started_at, seconds = self.cleaned_data.get("started_at"), self.cleaned_data.get("seconds", 0)
        if started_at and (fault := not_yet_over(started_at, seconds, timezone.now())):
            self.add_error(*fault)
