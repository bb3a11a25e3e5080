from django.db import models

from accounts.models import Account


class Ledger(models.Model):
    """How far an account's billing has got, so that a normal run reads no old invoices."""

    account = models.OneToOneField(Account, models.PROTECT, primary_key=True, related_name="ledger")
    checked_until = models.DateField(null=True, help_text="Everything due before this day has been billed.")
    invoiced_until = models.DateField(null=True, help_text="No further invoice is issued before this day.")
    tariff_as_of = models.DateTimeField(null=True, help_text="Revisions published by then have been applied.")
    set_aside_on = models.DateField(null=True)
    set_aside_because = models.TextField(blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "billing status"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return str(self.account)
