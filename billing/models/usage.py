"""Usage records, the switches that they come from, and outages."""

from decimal import Decimal

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models

from common.history import Audited
from common.models.imports import stored_by_import
from common.permanence import Permanent
from orders.models import Service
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


class UsageSource(Audited):
    """A switch. Its files have no header and no time zone, so both are kept here."""

    class Layout(models.TextChoices):
        ASTERISK = "asterisk", "Asterisk cdr_csv (16 to 21 columns)"
        ASTERISK_CUSTOM = "asterisk-custom", "Asterisk cdr_custom, as in its sample (19 columns)"
        FREESWITCH = "freeswitch", "FreeSWITCH cdr_csv (15 columns)"

    name = models.SlugField(unique=True)
    layout = models.CharField(max_length=20, choices=Layout)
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

    def __str__(self) -> str:
        return self.name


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


class UnratedUsage(models.Model):
    """A record that cannot be rated as its service stands. It is rated if an order later makes that possible."""

    record = models.OneToOneField(UsageRecord, models.CASCADE, primary_key=True)
    reason = models.CharField(max_length=100)
    seen = models.BooleanField(default=False, db_default=False)

    class Meta:
        verbose_name_plural = "unrated usage"
        default_permissions = ("change", "view")

    def __str__(self) -> str:
        return f"{self.record}: {self.reason}"


class UsageVoiding(Permanent):
    """Strikes out a record that was wrong. Whatever was billed for it comes back as a correction."""

    record = models.OneToOneField(UsageRecord, models.PROTECT, related_name="voiding")
    reason = models.CharField(max_length=200)
    last_invoice = models.PositiveBigIntegerField(help_text="Invoices up to this number still list the record.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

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
