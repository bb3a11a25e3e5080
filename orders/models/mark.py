"""The mark by which a change to an account's past is passed on to billing."""

from django.db import models

from accounts.models import Account


class BillingMark(models.Model):
    """Tells billing that an account's charges may have changed from a day on. Billing removes it once it has looked."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="+")
    since = models.DateField()
    cause = models.TextField(help_text="Completes “Corrected because of …” on an invoice.")
    in_arrears = models.BooleanField(default=False, db_default=False, help_text="Only usage and outages are affected.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.account} since {self.since}"
