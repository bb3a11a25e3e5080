"""Taxes and surcharges, and accounts' exemptions from them."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accounts.models import Account
from common.history import Audited
from common.periods import FOREVER, Period
from tariffs.models.offering import validate_code
from tariffs.states import state_choices


class Dated(Audited):
    """A row that applies to the billing periods which begin between two days."""

    starts_on = models.DateField(help_text="It applies to billing periods that begin on or after this day.")
    ends_on = models.DateField(null=True, blank=True, help_text="And before this one.")

    class Meta:
        abstract = True

    @property
    def days(self) -> Period:
        return Period(self.starts_on, self.ends_on or FOREVER)

    def clean(self) -> None:
        if self.starts_on and self.starts_on >= (self.ends_on or FOREVER):
            raise ValidationError({"ends_on": "It must end after it starts."})


class Surcharge(Dated):
    """One rate of a tax or surcharge. For a new rate, end this row and add another with the same code."""

    code = models.CharField(max_length=60, validators=[validate_code])
    name = models.CharField(max_length=100, help_text="As invoices show it.")
    state = models.CharField(max_length=2, choices=state_choices, blank=True, help_text="Blank is every state.")
    kinds = models.JSONField("kinds of line", default=list)
    elements = models.CharField(max_length=500, blank=True, help_text="Only these element codes, separated by spaces.")
    percent = models.DecimalField(
        max_digits=9, decimal_places=6, null=True, blank=True, validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    per_unit = models.DecimalField(
        "or dollars per unit", max_digits=12, decimal_places=6, null=True, blank=True, validators=[MinValueValidator(0)]
    )
    authority = models.CharField(max_length=40, blank=True, help_text="The statute or order, shown as its paragraph.")

    class Meta:
        ordering = ["code", "state", "starts_on"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(percent=None) ^ models.Q(per_unit=None),
                name="surcharge_has_one_rate",
                violation_error_message="Give either a percentage or an amount per unit.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} from {self.starts_on}"

    def clean(self) -> None:
        super().clean()
        if not self.starts_on:
            return
        for other in Surcharge.objects.filter(code=self.code).exclude(pk=self.pk):
            same_place = self.state == other.state or "" in (self.state, other.state)
            if same_place and self.days.overlap(other.days):
                raise ValidationError(f"This overlaps {other}. End that one first.")


class Exemption(Dated):
    """Frees an account from one surcharge, or from all of them."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="exemptions")
    code = models.CharField("surcharge code", max_length=60, blank=True, help_text="Blank is every surcharge.")
    certificate = models.CharField(max_length=100, blank=True)

    def __str__(self) -> str:
        return f"Exemption of {self.account}"

    def clean(self) -> None:
        super().clean()
        if self.code and not Surcharge.objects.filter(code=self.code).exists():
            raise ValidationError({"code": "No surcharge has this code."})
