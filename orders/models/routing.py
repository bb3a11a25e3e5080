"""Stored routing plans, which say where a service's calls go."""

from django.conf import settings
from django.db import models

from common.permanence import Permanent
from orders.models.service import Service


class RoutingPlan(Permanent):
    """A service's whole routing plan from a day on. Of two for one day, the later entered holds."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="routing_plans")
    effective_on = models.DateField()
    outline = models.JSONField(help_text="The plan without its ZIP codes, which are rows of their own.")
    order = models.ForeignKey("orders.Order", models.PROTECT, null=True, related_name="+")
    reason = models.TextField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-effective_on", "-pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Routing of {self.service} from {self.effective_on}"


class RoutingZip(Permanent):
    """A ZIP code or prefix, and the trade area of a plan that it belongs to."""

    plan = models.ForeignKey(RoutingPlan, models.PROTECT, related_name="zips", db_index=False)
    prefix = models.CharField(max_length=9)
    area = models.PositiveSmallIntegerField(help_text="The trade area's place in the outline.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["plan", "prefix"], name="zip_is_in_one_area")]

    def __str__(self) -> str:
        return self.prefix
