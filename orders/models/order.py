"""Orders, and the services that they name."""

from datetime import date, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from accounts.models import Account
from common.history import Audited
from orders.models.service import Service
from orders.quoting.quote import Quote
from orders.quoting.request import OrderRequest
from orders.timeline.booking import AT_TERM_END

QUOTE_LASTS = timedelta(days=30)


class Order(Audited):
    """A customer's request to start, change or end services, with its latest quote.

    It changes no service until it is completed.
    """

    class Status(models.TextChoices):
        QUOTED = "quoted"
        ACCEPTED = "accepted"
        COMPLETED = "completed"
        CANCELLED = "cancelled"
        VOIDED = "voided"

    account = models.ForeignKey(Account, models.PROTECT, related_name="orders")
    reference = models.CharField(max_length=100, blank=True, help_text="The sender's own. A repeat makes no new order.")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUOTED)
    summary = models.TextField()
    request_data = models.JSONField()
    quote_data = models.JSONField()
    version = models.PositiveIntegerField(default=0, help_text="Counts the quotes that it has had.")
    amendments = models.PositiveIntegerField(default=0, help_text="Changes since it was first accepted.")
    by_staff = models.BooleanField()
    quoted_on = models.DateField(default=timezone.localdate)
    ordered_on = models.DateField()
    effective_on = models.DateField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    overridden_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    accepted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    signed_by = models.CharField(max_length=254, blank=True, help_text="Who agreed for the customer.")
    accepted_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ("add", "change", "view")
        permissions = [
            ("override_order", "Can override a refusal or a charge"),
            ("undo_order", "Can void an order, or move its date"),
        ]
        indexes = [models.Index(fields=["effective_on"], condition=models.Q(status="accepted"), name="order_queue")]
        constraints = [
            models.UniqueConstraint(
                fields=["account", "reference"], condition=~models.Q(reference=""), name="one_order_per_reference"
            ),
            models.CheckConstraint(
                condition=models.Q(status__in=["quoted", "cancelled"])
                | models.Q(accepted_at__isnull=False, accepted_by__isnull=False),
                name="acceptance_is_recorded",
            ),
        ]

    def __str__(self) -> str:
        return f"Order {self.pk}"

    @property
    def valid_until(self) -> date:
        """The last day on which its quote can be accepted."""
        return self.quoted_on + QUOTE_LASTS

    def has_lapsed(self, today: date) -> bool:
        """Return whether it is a quote that is too old to accept."""
        return self.status == Order.Status.QUOTED and today > self.valid_until

    def is_back_dated(self, today: date) -> bool:
        """Return whether it asks for a day that has passed. Only staff can record the acceptance of such a quote."""
        asked = self.request_data.get("effective_on")
        return bool(asked) and date.fromisoformat(asked) < today and not self.only_renews

    @property
    def only_renews(self) -> bool:
        """Whether it has only renewals, or notices not to renew. Those go by the term, and have no date to move."""
        return all(line["action"] in AT_TERM_END for line in self.request_data["lines"])

    @property
    def has_routing(self) -> bool:
        return any("routing" in line for line in self.request_data["lines"])

    @property
    def request(self) -> OrderRequest:
        return OrderRequest.model_validate(self.request_data)

    @property
    def quote(self) -> Quote:
        return Quote.model_validate(self.quote_data)


class OrderService(models.Model):
    """A service that an order names, which may not exist yet."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="services")
    code = models.CharField(max_length=40, db_index=True)
    waiting = models.BooleanField(
        default=False, help_text="No other order may name the service until this one is done."
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["code"], condition=models.Q(waiting=True), name="one_accepted_order_per_service"
            )
        ]

    def __str__(self) -> str:
        return self.code


class OrderLine(models.Model):
    """A line of an accepted or completed order, as a `Booking`. The other fields repeat parts of it, for queries."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="lines")
    code = models.CharField(max_length=40, db_index=True)
    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+", help_text="Set on completion.")
    action = models.CharField(max_length=12)
    day = models.DateField()
    starts_a_term = models.BooleanField()
    void = models.BooleanField(help_text="Another order has taken away what it depends on.")
    data = models.JSONField()

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.action} {self.code}"
