"""When a bill must be paid."""

from datetime import date

from django.conf import settings

from common.periods import DAY


def due_date(day: date) -> date:
    return day + settings.PAYMENT_DAYS * DAY
