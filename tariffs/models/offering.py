"""Offerings, their elements and the names of their variants: the parts of the catalog that have no dates."""

import zoneinfo
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models, transaction

from common.history import Audited
from tariffs.keys import CODE
from tariffs.models.edition import Edition
from tariffs.states import state_choices

validate_code = RegexValidator(rf"^{CODE}\Z", "Use small letters, digits and hyphens, such as fiber-1g.")


def validate_time_zone(name: str) -> None:
    if name not in zoneinfo.available_timezones():
        raise ValidationError(f"{name} is not a time zone such as America/Denver.")


class InCatalog(Audited):
    """A model that the catalog snapshot copies. Saving or deleting a row outdates the cached snapshots."""

    class Meta:
        abstract = True

    @transaction.atomic
    def save(self, **options: Any) -> None:
        Edition.advance()
        super().save(**options)

    @transaction.atomic
    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        Edition.advance()
        return super().delete(*args, **options)


class Offering(InCatalog):
    """A product as it is sold in one state, or in several alike."""

    code = models.CharField(max_length=40, unique=True, validators=[validate_code])
    name = models.CharField(max_length=100)
    state = models.CharField(
        max_length=2, choices=state_choices, blank=True, help_text="Leave empty if it is sold in several."
    )
    time_zone = models.CharField(
        max_length=60, validators=[validate_time_zone], help_text="Its dates are dates here, such as America/Denver."
    )
    description = models.TextField(blank=True)
    source = models.CharField(max_length=200, blank=True, help_text="The publication that its paragraphs refer to.")

    class Meta:
        ordering = ["state", "name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.state})" if self.state else self.name


class Element(InCatalog):
    """One thing in an offering that has a price: an item that a service holds, a one-time charge or usage."""

    class Kind(models.TextChoices):
        ITEM = "item", "Held by a service"
        CHARGE = "charge", "A one-time charge"
        USAGE = "usage", "A usage charge"

    offering = models.ForeignKey(Offering, models.PROTECT, related_name="elements")
    code = models.CharField(max_length=60, validators=[validate_code])
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.ITEM)
    description = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["offering", "code"], name="element_code_unique_in_offering")]

    def __str__(self) -> str:
        return self.name


class VariantName(InCatalog):
    """The name that customers read for a variant's code, or for one part of it between slashes."""

    element = models.ForeignKey(Element, models.PROTECT, related_name="variant_names")
    code = models.CharField(max_length=60, validators=[validate_code])
    name = models.CharField(max_length=60)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["element", "code"], name="variant_named_once")]

    def __str__(self) -> str:
        return self.name
