"""Usage that cannot be billed as things stand, and what staff have decided about it."""

from django.conf import settings
from django.db import models

from billing.models.usage import UsageRecord, UsageSource
from billing.rating.meter import UNMETERED
from common.models.imports import stored_by_import
from orders.models import Service
from tariffs.provisions.metering import LONGEST_TYPE

SHOWN_TO_CUSTOMERS = models.Q(unratedusage=None) | models.Q(unratedusage__reason__startswith=UNMETERED)
"""The usage records that a customer sees: those that were rated, and calls that cost nothing."""


class StandingDismissals(dict[tuple[str, str], int]):
    """The id of each dismissal that holds for good, by its cause and subject."""

    def covering(self, cause: str, subject: str) -> int | None:
        """Return the id of one that covers this subject or its whole cause, if any does."""
        return self.get((cause, subject)) or self.get((cause, ""))


class UsageDecision(models.Model):
    """The record that staff assigned or dismissed some unrated usage."""

    class Action(models.TextChoices):
        ASSIGNED = "assigned"
        DISMISSED = "dismissed"
        VOIDED = "voided"

    action = models.CharField(max_length=10, choices=Action)
    cause = models.CharField(max_length=120)
    subject = models.CharField("number or service", max_length=100, blank=True, help_text="Blank for the whole cause.")
    records = models.PositiveIntegerField(default=0, help_text="How many there were at the time.")
    for_good = models.BooleanField(default=False, help_text="Whether it covers later ones too.")
    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+", verbose_name="assigned to")
    usage_type = models.CharField("as the type", max_length=LONGEST_TYPE, blank=True)
    reason = models.CharField(max_length=200)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    withdrawn_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_because = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"Decision {self.pk}"

    @classmethod
    def standing(cls) -> StandingDismissals:
        rows = cls.objects.filter(for_good=True, withdrawn_at=None).values_list("cause", "subject", "pk")
        return StandingDismissals({(cause, subject): pk for cause, subject, pk in rows})


class UnratedUsage(models.Model):
    """A record that cannot be rated as its service stands. It is rated once an order or a revision allows that."""

    record = models.OneToOneField(UsageRecord, models.CASCADE, primary_key=True)
    reason = models.CharField(max_length=120)
    seen = models.BooleanField("dismissed", default=False, db_default=False)
    decision = models.ForeignKey(UsageDecision, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        verbose_name_plural = "unrated usage"
        default_permissions = ("change", "view")
        indexes = [models.Index(fields=["reason"], condition=models.Q(seen=False), name="unrated_usage_by_cause")]

    def __str__(self) -> str:
        return f"{self.record}: {self.reason}"


class UnmatchedCall(models.Model):
    """An answered call from a switch's file that no service pays for. It becomes a usage record once one does."""

    class Cause(models.TextChoices):
        UNKNOWN = "unknown", "no service has the caller's number"
        INCOMING = "incoming", "it came in to one of our numbers from one that no service has"
        RECEIVES_ONLY = "receives-only", "the caller's service pays only for calls that it receives"

    # Sources are never deleted, and checking the key would slow an import.
    source = models.ForeignKey(UsageSource, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    call_id = models.CharField("the switch's id", max_length=300)
    caller = models.CharField(max_length=80, help_text="As the switch wrote it.")
    called = models.CharField(max_length=80, help_text="As the switch wrote it.")
    started_at = models.DateTimeField()
    seconds = models.PositiveIntegerField()
    spans = models.TextField(null=True, editable=False)  # noqa: DJ001
    cause = models.CharField(max_length=20, choices=Cause)
    number = models.CharField(max_length=100, help_text="The caller's ten digits, or else a name such as 201 at pbx.")
    called_number = models.CharField(max_length=10, blank=True, help_text="The ten digits that were called, if known.")
    decision = models.ForeignKey(
        UsageDecision,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
        verbose_name="dismissed by",
    )
    stored_by = stored_by_import()

    class Meta:
        default_permissions = ("view",)
        indexes = [models.Index(fields=["decision", "cause", "number"], name="unmatched_calls_by_cause")]
        constraints = [models.UniqueConstraint(fields=["source", "call_id"], name="unmatched_call_is_stored_once")]

    def __str__(self) -> str:
        return f"Call from {self.number}"
