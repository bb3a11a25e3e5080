"""Usage records, the switches that they come from, and outages."""

import re
from decimal import Decimal

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from common.history import Audited
from common.models import SavedMatching
from common.models.imports import stored_by_import
from common.permanence import Permanent
from orders.models import Service
from tariffs.dial_plan import DialPlan, read_extensions
from tariffs.keys import CODE
from tariffs.models.offering import validate_time_zone
from tariffs.provisions.metering import LONGEST_TYPE

QUANTITY_PLACES = 9


def joined_quantity(whole: int, billionths: int | None) -> int | Decimal:
    """Return the quantity that a usage record stores in two columns."""
    return whole + Decimal(billionths).scaleb(-QUANTITY_PLACES).normalize() if billionths else whole


def split_quantity(quantity: Decimal) -> tuple[int, int]:
    """Return a quantity as its whole part and its billionths."""
    whole, fraction = divmod(quantity, 1)
    return int(whole), int(fraction.scaleb(QUANTITY_PLACES))


def validate_extensions(text: str) -> None:
    try:
        read_extensions(text)
    except ValueError as error:
        raise ValidationError(str(error)) from error


class UsageSource(Audited):
    """A switch: the layout and time zone of its files, and how numbers are dialed there."""

    class Layout(models.TextChoices):
        ASTERISK = "asterisk", "Asterisk cdr_csv (16 to 21 columns)"
        ASTERISK_CUSTOM = "asterisk-custom", "Asterisk cdr_custom, as in its sample (19 columns)"
        FREESWITCH = "freeswitch", "FreeSWITCH cdr_csv (15 columns)"
        FREEPBX = "freepbx", "FreePBX's download of call records"
        OTHER = "other", "Any other, read by its columns' names or by a saved matching"

    name = models.SlugField(unique=True)
    layout = models.CharField(max_length=20, choices=Layout)
    matching = models.ForeignKey(
        SavedMatching,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kind": "usage"},
        help_text="For any other layout, if its columns are not found by their names.",
    )
    time_zone = models.CharField(
        max_length=60, validators=[validate_time_zone], help_text="Of the times in its files, such as UTC."
    )
    local_prefixes = models.CharField(
        max_length=2000,
        blank=True,
        help_text="A call to a number that starts with none of these is outside the area. Blank: every call is local.",
    )
    kbps = models.PositiveIntegerField("Kbps", default=64, help_text="The bandwidth of its calls.")
    usage_type = models.CharField(
        "type of its calls",
        max_length=LONGEST_TYPE,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(rf"^{CODE}\Z", "Use small letters, digits and hyphens, such as long-distance.")],
        help_text="Such as outbound, for services whose tariff times that type. Calls to local prefixes stay plain.",
    )
    outside_prefix = models.CharField(
        "outside-line prefix",
        max_length=4,
        blank=True,
        default="9",
        db_default="9",
        validators=[RegexValidator(r"^[0-9]+\Z", "Use digits, such as 9.")],
        help_text="What callers dial first for an outside line. It is taken off only where a whole number is left.",
    )
    area_code = models.CharField(
        "home area code",
        max_length=3,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(r"^[2-9][0-9]{2}\Z", "Use three digits, such as 405.")],
        help_text="It is put before a number of seven digits.",
    )
    extensions = models.TextField(
        blank=True,
        default="",
        db_default="",
        validators=[validate_extensions],
        help_text="One or a range on each line, and then the number that its calls are charged to: "
        "200-299 405-555-0101. A call to an extension is internal, and its caller is not charged.",
    )

    def __str__(self) -> str:
        return self.name

    def dial_plan(self) -> DialPlan:
        local_prefixes = tuple(re.findall(r"\d+", self.local_prefixes.replace("-", "")))
        return DialPlan(self.outside_prefix, self.area_code, local_prefixes, read_extensions(self.extensions))


class UsageRecord(models.Model):
    """One call, packet session or trace, or `quantity` of them that are alike; or an amount of some other usage.

    It holds no price.
    """

    class Type(models.TextChoices):
        """The standard types. A tariff's usage plans name others."""

        CALL = "call"
        SCREENED = "screened"
        PACKET = "packet"
        TRACE = "trace"

    class Zone(models.TextChoices):
        INTRA = "intra"
        OUTSIDE = "outside"

    reference = models.CharField(max_length=100)
    # Services are never deleted, and checking the key would double the cost of an import.
    service = models.ForeignKey(Service, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    started_at = models.DateTimeField()
    day = models.DateField(help_text="In the offering's time zone.")
    type = models.CharField(max_length=LONGEST_TYPE)
    seconds = models.PositiveIntegerField()
    kbps = models.PositiveIntegerField("Kbps", null=True)
    zone = models.CharField(max_length=10, choices=Zone)
    quantity = models.PositiveIntegerField()
    # SQLite would keep a decimal as a float, which cannot hold every quantity exactly.
    billionths = models.PositiveIntegerField(null=True, help_text="The part of the quantity after the decimal point.")
    other_number = models.CharField(max_length=40, blank=True)
    spans = models.TextField(  # noqa: DJ001
        null=True, editable=False, help_text="For a call with pauses, the seconds in which it was up: 0-90 95-125."
    )
    stored_by = stored_by_import()

    class Meta:
        default_permissions = ("add", "view")
        indexes = [models.Index(fields=["service", "day"], name="usage_by_service_and_day")]
        constraints = [models.UniqueConstraint(fields=["reference"], name="usage_is_stored_once")]

    def __str__(self) -> str:
        return self.reference

    @property
    def exact_quantity(self) -> int | Decimal:
        return joined_quantity(self.quantity, self.billionths)

    def get_type_display(self) -> str:
        """Return the label of a standard type, or else the tariff's own code for it."""
        return dict(self.Type.choices).get(self.type, self.type)


class UsageVoiding(Permanent):
    """Strikes out a record that was wrong. Whatever was billed for it comes back as a correction."""

    record = models.OneToOneField(UsageRecord, models.PROTECT, related_name="voiding")
    reason = models.CharField(max_length=200)
    last_invoice = models.PositiveBigIntegerField(help_text="Invoices up to this number still list the record.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    replaced_by = models.CharField(
        max_length=100,
        blank=True,
        default="",
        db_default="",
        help_text="If an import gave more of the same call, the id of the record that it stored instead.",
    )
    replaced_in = stored_by_import()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.reason} ({self.created_by}, {self.created_at:%Y-%m-%d})"


class Outage(Audited):
    """A time when a service was down. It earns a credit if it was our fault and the tariff gives one."""

    class Cause(models.TextChoices):
        COMPANY = "company", "Ours"
        FORCE_MAJEURE = "force-majeure", "Force majeure, or a fiber cut"
        MAINTENANCE = "maintenance", "Scheduled maintenance"
        CUSTOMER = "customer", "The customer's, or another carrier's"

    reference = models.CharField(max_length=100, unique=True, help_text="The trouble ticket.")
    service = models.ForeignKey(Service, models.PROTECT, related_name="outages")
    started_at = models.DateTimeField()
    day = models.DateField(editable=False)
    seconds = models.PositiveIntegerField()
    cause = models.CharField(max_length=20, choices=Cause, default=Cause.COMPANY)
    stored_by = stored_by_import()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Outage {self.reference}"
