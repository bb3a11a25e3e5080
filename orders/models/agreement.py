"""What completed orders leave on a service, besides its items, terms and tenures."""

from django.db import models

from accounts.models import Account
from orders.models.order import Order
from orders.models.service import Service
from tariffs.models import Offering


class OrderFact(models.Model):
    """The base of the rows that an order leaves behind."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="+")

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} of order {self.order_id}"


class OneTimeCharge(OrderFact):
    """An order's own fee, stored as a recipe and not an amount. A charge for cancelling an order has no service.

    Format 1 stored installation and termination here too, and those rows stand.
    """

    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+")
    offering = models.ForeignKey(Offering, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    day = models.DateField()
    kind = models.CharField(max_length=12)
    element = models.CharField(max_length=60)
    variant = models.CharField(max_length=60, blank=True)
    description = models.TextField()
    paragraph = models.CharField(max_length=40, blank=True)
    recipe = models.JSONField()
    deferred = models.BooleanField(default=False)


class Deferral(OrderFact):
    """An agreement to pay an order's one-time charges for a service in installments."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    day = models.DateField()
    months = models.PositiveSmallIntegerField()
    cycle_day = models.PositiveSmallIntegerField()
    ahead = models.JSONField()
    settled_on = models.DateField(null=True)


class Discount(OrderFact):
    """A percentage off a service's monthly prices, from `starts_on` up to and not including `ends_on`."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="discounts")
    plan = models.CharField(max_length=60)
    name = models.CharField(max_length=60)
    paragraph = models.CharField(max_length=40, blank=True)
    percent = models.DecimalField(max_digits=9, decimal_places=6)
    starts_on = models.DateField()
    ends_on = models.DateField(db_index=True)
    elements = models.JSONField()
    termination_percent = models.DecimalField(max_digits=9, decimal_places=6, null=True)
    stopped_on = models.DateField(null=True, help_text="The day of the order that stopped it.")
    agreed_until = models.DateField(null=True, help_text="When it was to end, before it was stopped.")


class Suspension(OrderFact):
    """A pause in service. `ends_on` is the day on which it is restored, or null until then."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    starts_on = models.DateField()
    ends_on = models.DateField(null=True)
    for_nonpayment = models.BooleanField(default=False)
    seasonal = models.BooleanField(default=False, help_text="The customer asked for it, so it lowers the prices.")
    lapses_on = models.DateField(null=True, help_text="The day on which it is over without an order.")
