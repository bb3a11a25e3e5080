"""Credits and charges that staff enter."""

from datetime import date

from django.db import transaction
from django.db.models import Sum

from accounts import locks
from accounts.models import Account
from billing.models import Adjustment, InvoiceLine
from billing.queries import SUBJECT_FIELDS, subject_of
from common.errors import Refused
from common.history import Audit
from common.money import show_cents
from orders.models import BillingMark, Service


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
