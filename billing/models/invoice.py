from datetime import date

from django.db import models

from accounts.models import Account
from common.periods import DAY, add_months
from common.permanence import Permanent
from orders.models import Order, Service
from tariffs.models import Revision


class Invoice(Permanent):
    """It carries its own copies of names and prices, and is corrected only by a later invoice."""

    number = models.PositiveBigIntegerField(unique=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="invoices", db_index=False)
    account_name = models.CharField(max_length=200)
    issued_on = models.DateField()
    period_start = models.DateField()
    total_cents = models.BigIntegerField()

    class Meta:
        ordering = ["-number"]
        default_permissions = ("view",)
        permissions = [("run_billing", "Can start a bill run")]
        constraints = [models.UniqueConstraint(fields=["account", "period_start"], name="one_invoice_per_period")]

    def __str__(self) -> str:
        return f"Invoice {self.number}"

    @property
    def period_last_day(self) -> date:
        return add_months(self.period_start, 1) - DAY


class InvoiceLine(Permanent):
    class Kind(models.TextChoices):
        RECURRING = "recurring"
        USAGE = "usage"
        NONRECURRING = "nonrecurring"
        INSTALLMENT = "installment"
        TERMINATION = "termination"
        CREDIT = "credit"
        SURCHARGE = "surcharge"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="+", db_index=False)
    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+", db_index=False)
    period_start = models.DateField(help_text="The first day of the billing period that the line is for.")
    kind = models.CharField(max_length=12, choices=Kind)
    element = models.CharField(max_length=60)
    variant = models.CharField(max_length=60, blank=True)
    description = models.TextField()
    amount_cents = models.BigIntegerField()
    arithmetic = models.TextField()
    paragraph = models.CharField(max_length=40, blank=True)
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.description
