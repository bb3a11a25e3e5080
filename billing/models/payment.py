"""What changes a balance besides an invoice: payments, opening balances and transfers."""

from django.conf import settings
from django.db import models

from accounts.models import Account
from common.history import Audited
from common.permanence import Permanent
from orders.models import Tenure


class Payment(Audited):
    """Money that has come in. It is never edited or deleted, only reversed."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    reference = models.CharField(max_length=100, help_text="Such as the check number.")
    received_on = models.DateField()
    amount_cents = models.BigIntegerField()
    method = models.CharField(max_length=40, blank=True)
    reversed_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["account", "reference"], name="payment_is_recorded_once"),
            models.CheckConstraint(condition=models.Q(amount_cents__gt=0), name="payment_is_positive"),
        ]

    def __str__(self) -> str:
        return f"Payment {self.reference}"


class OpeningBalance(Permanent):
    """What an account owed the old system at the cut-over. It is collected here, and is not revenue."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="+")
    day = models.DateField()
    due_on = models.DateField()
    amount_cents = models.BigIntegerField(help_text="Negative if the account was in credit.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "Opening balance"


class BalanceTransfer(Permanent):
    """What was unpaid for a service when it passed to a new customer, who now owes it.

    If the transfer is voided or re-dated, a second row moves the amount back, and neither has a `tenure`.
    """

    tenure = models.OneToOneField(Tenure, models.SET_NULL, null=True, related_name="+")
    seller = models.ForeignKey(Account, models.PROTECT, related_name="+")
    buyer = models.ForeignKey(Account, models.PROTECT, related_name="+")
    day = models.DateField()
    due_on = models.DateField()
    amount_cents = models.BigIntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return (
            f"Balance of {self.tenure.service}" if self.tenure else "Balance of a transfer that was voided or re-dated"
        )
