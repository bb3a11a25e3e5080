"""The jobs that work out what a tariff revision does to customers, and their results."""

from django.db import models

from accounts.models import Account
from common.models import Mail
from tariffs.models import Revision


class Impact(models.Model):
    """A job that works out what a revision does to every account."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="impacts")
    as_published = models.BooleanField(help_text="False for a preview. The published one sends the notices.")
    version = models.PositiveIntegerField(help_text="Of the draft that it looked at.")
    tariff_as_of = models.DateTimeField(null=True)
    day = models.DateField()
    accounts = models.PositiveIntegerField()
    accounts_done = models.PositiveIntegerField(default=0)
    cents_by_month = models.JSONField(default=dict)
    started_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)
    withdrawal_announced = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["revision"], condition=models.Q(as_published=True), name="a_revision_is_announced_once"
            )
        ]

    def __str__(self) -> str:
        return f"Impact of {self.revision}"


class ImpactChunk(models.Model):
    """Some accounts that are still to be looked at. Any worker can take it, and removes it when done."""

    impact = models.ForeignKey(Impact, models.CASCADE, related_name="chunks")
    account_ids = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Chunk {self.pk} of {self.impact}"


class AccountImpact(models.Model):
    """What a revision does to one account. An account that it does not touch has no row."""

    impact = models.ForeignKey(Impact, models.CASCADE, related_name="rows", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    monthly_before_cents = models.BigIntegerField(help_text="For the revised offerings only.")
    monthly_after_cents = models.BigIntegerField()
    correction_cents = models.BigIntegerField(help_text="For periods that were already billed.")
    year_cents = models.BigIntegerField(help_text="Over the next 12 months.")
    shielded_until = models.DateField(null=True)
    cents_by_period = models.JSONField()
    moves = models.JSONField()
    obstacle = models.TextField(blank=True)
    mail = models.OneToOneField(Mail, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["impact", "account"], name="one_row_per_account")]

    def __str__(self) -> str:
        return f"{self.impact} on {self.account}"

    @property
    def monthly_change_cents(self) -> int:
        return self.monthly_after_cents - self.monthly_before_cents
