"""What staff enter that changes what is due. Each tells billing how far back to look."""

from datetime import date
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Sum

from accounts import locks
from accounts.models import Account
from billing.models import Adjustment, Exemption, InvoiceLine, Outage, Surcharge
from billing.queries import SUBJECT_FIELDS, subject_of
from common import bulk
from common.errors import Refused
from common.history import Audit
from common.money import show_cents
from orders.models import BillingMark, Service, Tenure


@transaction.atomic
def adjust(account: Account, cents: int, day: date, audit: Audit, service: Service | None = None) -> Adjustment:
    """A credit if negative, and otherwise a charge. The audit's reason appears on the invoice."""
    if service and not service.tenures.filter(account=account).exists():
        raise Refused(f"{account} has never had {service}.")
    return _store(Adjustment(account=account, service=service, day=day, amount_cents=cents), day, audit)


@transaction.atomic
def credit_line(line: InvoiceLine, cents: int, day: date, audit: Audit) -> Adjustment:
    """A credit that follows its charge: it shrinks if the charge does, so nothing is given back twice."""
    account = line.invoice.account
    locks.lock([account.pk])
    if not 0 < cents <= (most := creditable_cents(line)):
        raise Refused(f"The credit must be more than nothing, and at most the {show_cents(most)} left of this charge.")
    return _store(
        Adjustment(account=account, service=line.service, line=line, day=day, amount_cents=-cents),
        line.period_start,
        audit,
    )


def creditable_cents(line: InvoiceLine) -> int:
    if line.kind in (InvoiceLine.Kind.CREDIT, InvoiceLine.Kind.SURCHARGE):
        return 0
    same = InvoiceLine.objects.filter(
        invoice__account=line.invoice.account_id, **dict(zip(SUBJECT_FIELDS, subject_of(line), strict=True))
    )
    totals = (
        rows.aggregate(sum=Sum("amount_cents", default=0))["sum"]
        for rows in (same, Adjustment.objects.filter(line__in=same))
    )
    return max(0, int(sum(totals)))


def _store(adjustment: Adjustment, since: date, audit: Audit) -> Adjustment:
    if not adjustment.amount_cents or not audit.reason.strip():
        raise Refused("An adjustment needs an amount and a reason.")
    adjustment.reason, adjustment.created_by_id = audit.reason, audit.user_id
    adjustment.save()
    BillingMark.objects.create(account=adjustment.account, since=since, cause="an adjustment by our staff")
    return adjustment


@transaction.atomic
def save_outage(outage: Outage, audit: Audit) -> None:
    before = Outage.objects.filter(pk=outage.pk).first() if outage.pk else None
    outage.day = outage.started_at.astimezone(ZoneInfo(outage.service.offering.time_zone)).date()
    outage.save_by(audit)
    for each in filter(None, (before, outage)):
        owner = Tenure.objects.on(each.day).get(service=each.service_id).account_id
        BillingMark.objects.create(account_id=owner, since=each.day, cause=f"outage {each.reference}", in_arrears=True)


def _first_day_changed(row: Surcharge | Exemption) -> date:
    before = type(row).objects.filter(pk=row.pk).first() if row.pk else None
    if not before:
        return row.starts_on
    changed = {
        field.name for field in row._meta.fields if field.value_from_object(row) != field.value_from_object(before)
    }
    return min(before.days.end, row.days.end) if changed <= {"ends_on"} else min(before.starts_on, row.starts_on)


@transaction.atomic
def save_surcharge(surcharge: Surcharge, audit: Audit) -> None:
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
    since = _first_day_changed(exemption)
    exemption.save_by(audit)
    BillingMark.objects.create(account=exemption.account, since=since, cause="a change in exemption")
