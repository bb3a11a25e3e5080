"""What is waiting to be sent or has gone: emails, and deliveries to webhooks."""

import base64
import secrets
import uuid

from django.core.validators import URLValidator
from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from common.history import Attributable


class Outgoing(models.Model):
    """Something that is to be sent, and is tried until it has gone."""

    class Status(models.TextChoices):
        PENDING = "pending"
        SENT = "sent"
        CANCELLED = "cancelled", "No longer needed"
        FAILED = "failed", "Refused for good"

    token = models.UUIDField(default=uuid.uuid4, editable=False)
    queued_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    last_error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True


class Mail(Outgoing):
    """One email. Its words are written when it is sent, so that they are true then, and are blank before."""

    key = models.CharField(max_length=200, unique=True, help_text="Names the occasion, so that it is mailed once.")
    topic = models.CharField(max_length=40)
    dated = models.DateField()
    recipients = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    text = models.TextField(blank=True)
    html = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "outbox"
        indexes = [
            models.Index(fields=["next_attempt_at"], condition=models.Q(status="pending"), name="mail_due"),
            models.Index(fields=["id"], condition=models.Q(status="failed"), name="mail_refused"),
        ]

    def __str__(self) -> str:
        return self.subject or self.key


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


class Webhook(Attributable):
    """Another system's URL, and the events that are posted to it."""

    class Event(models.TextChoices):
        INVOICE_ISSUED = "invoice.issued", "An invoice is issued"
        NOTICE_DUE = "notice.due", "A notice about a term comes due"
        TERM_EXPIRED = "term.expired", "A term expires and goes month-to-month"
        REVISION_PUBLISHED = "revision.published", "A revision is published"
        REVISION_WITHDRAWN = "revision.withdrawn", "A revision is withdrawn"

    url = models.CharField("URL", max_length=500, validators=[URLValidator(["http", "https"])])
    events = models.JSONField(default=list)
    active = models.BooleanField(default=True, help_text="Switching it off also drops what is waiting for it.")
    secret = models.CharField(max_length=100, default=new_secret, help_text="The receiver checks signatures with it.")

    history = HistoricalRecords(excluded_fields=["secret"])

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.url


class Delivery(Outgoing):
    """One event, to be posted to one webhook."""

    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="deliveries")
    event = models.CharField(max_length=40, choices=Webhook.Event)
    body = models.TextField()

    class Meta:
        verbose_name_plural = "deliveries"
        default_permissions = ()
        indexes = [models.Index(fields=["next_attempt_at"], condition=models.Q(status="pending"), name="delivery_due")]

    def __str__(self) -> str:
        return f"{self.event} {self.token}"
