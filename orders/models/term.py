"""Terms, and the rates that were signed for them."""

from datetime import date

from django.db import models

from common.history import Audited
from common.periods import DAY
from orders.models.order import OrderLine
from orders.models.service import Service
from tariffs.models import Element


class TermQuerySet(models.QuerySet["Term"]):
    def heading_for_expiry(self, today: date | None = None) -> "TermQuerySet":
        """Return the terms that nobody has renewed or replaced, and whose service goes on after them.

        A disconnect counts only if it comes by the day after the term's last or, given `today`, has happened.
        """
        goes_on = models.Q(service__disconnected_on__gt=models.F("expires_on") + DAY)
        if today:
            goes_on &= models.Q(service__disconnected_on__gt=today)
        later = Term.objects.filter(service=models.OuterRef("service"), starts_on__gt=models.OuterRef("starts_on"))
        successors = later.exclude(cut_short_on=models.F("starts_on"))  # One cut short on its first day is void.
        running = self.filter(models.Q(service__disconnected_on=None) | goes_on, cut_short_on=None)
        return running.exclude(models.Exists(successors)).without_accepted_choice()

    def without_accepted_choice(self) -> "TermQuerySet":
        """Leave out the terms whose renewal, or timely disconnect, is accepted and has yet to be completed."""
        accepted = OrderLine.objects.filter(
            models.Q(action="disconnect") | models.Q(starts_a_term=True),
            service=None,
            code=models.OuterRef("service__code"),
            day__gt=models.OuterRef("starts_on"),
            day__lte=models.OuterRef("expires_on") + DAY,
        )
        return self.exclude(models.Exists(accepted))

    def expiring(self, today: date, days: int) -> "TermQuerySet":
        """Return the running terms that are heading for expiry within `days` days."""
        return self.heading_for_expiry().filter(outcome="open", expires_on__range=(today, today + days * DAY))


class Term(Audited):
    """A commitment to keep a service for a number of months."""

    class Outcome(models.TextChoices):
        OPEN = "open", "Running"
        EXPIRED = "expired", "Went month-to-month"
        RENEWED = "renewed", "Renewed"
        ENDED = "ended", "Ended by an order"

    service = models.ForeignKey(Service, models.PROTECT, related_name="terms")
    months = models.PositiveSmallIntegerField()
    starts_on = models.DateField()
    expires_on = models.DateField("last day")
    cut_short_on = models.DateField(null=True, blank=True, help_text="The first day not under it, if it ended early.")
    minimum_calls = models.PositiveIntegerField(null=True, blank=True)
    discount_rate = models.DecimalField(max_digits=7, decimal_places=6, null=True, blank=True)
    commitment = models.DecimalField(
        max_digits=10, decimal_places=2, null=True, blank=True, help_text="The dollars that the customer is to spend."
    )
    automatic = models.BooleanField(
        "automatic renewal",
        default=False,
        db_default=False,
        help_text="The daily job records these for notices and lists. Bills follow from the term that was signed.",
    )
    order = models.ForeignKey("orders.Order", models.PROTECT, null=True, blank=True, related_name="terms")
    outcome = models.CharField(
        max_length=10, choices=Outcome, default=Outcome.OPEN, help_text="A record only: bills follow from the dates."
    )

    objects = TermQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["expires_on", "id"], name="terms_by_expiry"),
            models.Index(fields=["expires_on"], condition=models.Q(outcome="open"), name="open_terms_by_expiry"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(months__gt=0, expires_on__gt=models.F("starts_on")), name="term_has_length"
            )
        ]

    def __str__(self) -> str:
        return f"{self.service}, {self.months} months to {self.expires_on}"


class SignedRate(models.Model):
    """The monthly price written in a contract. It takes the place of the price at the term's start."""

    term = models.ForeignKey(Term, models.PROTECT, related_name="signed_rates", db_index=False)
    element = models.ForeignKey(Element, models.PROTECT, related_name="+")
    variant = models.CharField(max_length=60, blank=True)
    monthly = models.DecimalField(max_digits=14, decimal_places=6)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["term", "element", "variant"], name="one_signed_rate_per_item")]

    def __str__(self) -> str:
        return f"{self.element} at {self.monthly}"
