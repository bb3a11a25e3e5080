"""What is kept of a service whose import was undone."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.conf import settings
from django.db import models
from pydantic import TypeAdapter

from accounts.models import Account
from common.models import ImportRecord
from orders.models.service import Service


@dataclass(frozen=True)
class FormerNotice:
    """A notice that had been sent, or cancelled."""

    days_before: int
    due_on: date
    mail: int | None
    cancelled: bool
    overtaken_at: datetime | None


@dataclass(frozen=True)
class FormerTerm:
    """A term. Each value but `notices` is named for its field of `Term`."""

    months: int
    starts_on: date
    expires_on: date
    minimum_calls: int | None
    discount_rate: Decimal | None
    commitment: Decimal | None
    automatic: bool
    outcome: str
    notices: tuple[FormerNotice, ...]


@dataclass(frozen=True)
class FormerFacts:
    """A service as it stood when its import was undone."""

    site: str
    in_service: date
    bill_from: date
    items: tuple[str, ...]
    """In words."""
    numbers: tuple[str, ...]
    terms: tuple[FormerTerm, ...]
    """The one that was signed, and then its automatic renewals."""


FORMER_FACTS = TypeAdapter(FormerFacts)


class UndoneService(models.Model):
    """A service that an undo took away. This explains the invoices that had billed it.

    The next import of its code gives it a `successor`. That is the same `Service` again if the account and the offering
    are the same, and otherwise a new one. Billing writes what concerns invoices.
    """

    service = models.ForeignKey(Service, models.PROTECT, related_name="undoings")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    undone_import = models.ForeignKey(ImportRecord, models.PROTECT, related_name="+")
    undone_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    undone_at = models.DateTimeField()
    reason = models.TextField()
    facts_data = models.JSONField()
    last_invoice = models.PositiveBigIntegerField(help_text="Invoices up to this number may have billed it.")
    unlisted_usage = models.JSONField(default=list, help_text="The ids of its records that those invoices leave out.")
    successor = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+")
    successor_after_invoice = models.PositiveBigIntegerField(
        null=True, help_text="Only invoices with a higher number bill its successor."
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["service"], condition=models.Q(successor=None), name="service_is_undone_once_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"{self.service}, undone with import {self.undone_import_id}"

    @property
    def facts(self) -> FormerFacts:
        return FORMER_FACTS.validate_python(self.facts_data)
