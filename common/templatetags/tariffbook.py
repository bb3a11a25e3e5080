"""Filters and tags that every template may use."""

from datetime import date
from decimal import Decimal

from django import template
from django.conf import settings
from django.urls import reverse

from common import money, words

register = template.Library()


@register.filter
def cents(amount: int | None) -> str:
    """Show whole cents as dollars: `$1,165.00`."""
    return money.show_cents(amount)


@register.filter
def price(amount: Decimal | None) -> str:
    """Show a price in dollars, or a dash if there is none."""
    return money.show(amount) if isinstance(amount, Decimal) else "–"


@register.filter
def day(value: date) -> str:
    """Show a date as `1 March 2026`."""
    return words.long_date(value)


@register.simple_tag
def carrier() -> dict[str, str]:
    """Return the carrier's name, contact details and logo, for pages and emails."""
    return {
        "name": settings.CARRIER_NAME,
        "email": settings.CARRIER_EMAIL,
        "phone": settings.CARRIER_PHONE,
        "how_to_pay": settings.HOW_TO_PAY,
        "logo": reverse("logo") if settings.CARRIER_LOGO else "",
        "url": settings.SITE_URL,
    }
