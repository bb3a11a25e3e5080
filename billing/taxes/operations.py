"""Saves surcharges and exemptions, which staff may back-date, and tells billing how far back to look."""

from datetime import date

from django.db import transaction

from billing.models import Exemption, Surcharge
from common import bulk
from common.history import Audit
from orders.models import BillingMark, Tenure


def _first_day_changed(row: Surcharge | Exemption) -> date:
    """Return the first day on which saving this row can change a bill. Call it before saving."""
    before = type(row).objects.filter(pk=row.pk).first() if row.pk else None
    if not before:
        return row.starts_on
    changed = {
        field.name for field in row._meta.fields if field.value_from_object(row) != field.value_from_object(before)
    }
    if changed <= {"ends_on"}:
        return min(before.days.end, row.days.end)
    return min(before.starts_on, row.starts_on)


@transaction.atomic
def save_surcharge(surcharge: Surcharge, audit: Audit) -> None:
    """Save a surcharge, and mark for billing every account with a service in its old or its new state."""
    since = _first_day_changed(surcharge)
    states = {surcharge.state, *Surcharge.objects.filter(pk=surcharge.pk).values_list("state", flat=True)}
    surcharge.save_by(audit)
    tenures = Tenure.objects.all() if "" in states else Tenure.objects.filter(service__offering__state__in=states)
    accounts = list(tenures.values_list("account", flat=True).distinct())
    bulk.insert(
        BillingMark, ["account", "since", "cause"], ((pk, since, f"a change to {surcharge.name}") for pk in accounts)
    )


@transaction.atomic
def save_exemption(exemption: Exemption, audit: Audit) -> None:
    """Save an exemption, and mark its account for billing."""
    since = _first_day_changed(exemption)
    exemption.save_by(audit)
    BillingMark.objects.create(account=exemption.account, since=since, cause="a change in exemption")
