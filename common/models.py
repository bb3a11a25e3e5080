import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone


class Counter(models.Model):
    """A series of numbers without gaps. Unlike a database sequence, it rolls back with its transaction."""

    name = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.name}: {self.last}"

    @classmethod
    def take(cls, name: str, count: int) -> range:
        """The next numbers. The series stays locked until the caller's transaction ends."""
        counter, _ = cls.objects.select_for_update().get_or_create(name=name)
        counter.last += count
        counter.save()
        return range(counter.last - count + 1, counter.last + 1)


class Mail(models.Model):
    """A message in the outbox. Its words are written when it is sent, so they are true then."""

    class Status(models.TextChoices):
        PENDING = "pending"
        SENT = "sent"
        CANCELLED = "cancelled", "No longer needed"

    key = models.CharField(max_length=200, unique=True, help_text="Names the occasion, so that it is mailed once.")
    topic = models.CharField(max_length=40)
    token = models.UUIDField(default=uuid.uuid4, editable=False)
    dated = models.DateField()
    queued_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    last_error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)
    recipients = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    text = models.TextField(blank=True)
    html = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "outbox"
        indexes = [models.Index(fields=["next_attempt_at"], condition=models.Q(status="pending"), name="mail_due")]

    def __str__(self) -> str:
        return self.subject or self.key


class Upload(models.Model):
    """A file kept between its preview and its import."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
