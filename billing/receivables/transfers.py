"""Moves a transferred service's unpaid balance to its new owner, once the old owner's last bill for it is out."""

from collections.abc import Collection
from datetime import date
from fractions import Fraction

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, Sum

from accounts import locks
from billing.models import BalanceTransfer, Invoice, Ledger, OpeningBalance, Payment
from billing.receivables.balances import change_balances
from billing.receivables.payment_terms import due_date
from common.money import to_cents
from orders.models import BillingMark, Tenure


def settle(seller_ids: Collection[int], day: date) -> None:
    unbilled = BillingMark.objects.filter(account=OuterRef("account"))
    ended = Tenure.objects.filter(
        ~Exists(unbilled), account__among=seller_ids, account__ledger__usage_until__gte=F("ends_on")
    )
    for old in ended.order_by("pk"):
        new = Tenure.objects.filter(service=old.service_id, pk__gt=old.pk).earliest("pk")
        if new.account_id != old.account_id and not BalanceTransfer.objects.filter(tenure=new).exists():
            _move(old.account_id, new, day)


@transaction.atomic
def _move(seller: int, tenure: Tenure, day: date) -> None:
    locks.lock([seller, tenure.account_id])
    if BalanceTransfer.objects.filter(tenure=tenure).exists():
        return
    cents = max(0, min(_unpaid(seller, tenure.service_id), Ledger.objects.get(pk=seller).balance_cents))
    BalanceTransfer.objects.create(
        tenure=tenure, seller_id=seller, buyer_id=tenure.account_id, day=day, due_on=due_date(day), amount_cents=cents
    )
    if cents:
        change_balances({seller: -cents, tenure.account_id: cents}, day)


def _unpaid(account: int, service: int) -> int:
    """All that was billed for the service, less its share of each debt that payments have reached."""
    moved = list(BalanceTransfer.objects.filter(seller=account).values_list("tenure__service", "amount_cents"))
    gone = {pk for pk, _ in moved} - {service}
    invoices = Invoice.objects.filter(account=account).annotate(
        own=Sum("lines__amount_cents", filter=Q(lines__service=service), default=0),
        gone=Sum("lines__amount_cents", filter=Q(lines__service__in=gone), default=0),
    )
    rows = list(invoices.values_list("due_on", "total_cents", "own", "gone"))
    for each in BalanceTransfer.objects.filter(buyer=account).select_related("tenure"):
        cents, pk = each.amount_cents, each.tenure.service_id
        rows.append((each.due_on, cents, cents * (pk == service), cents * (pk in gone)))
    # What was billed for services that left earlier has been paid or has moved, so it is taken off both sides.
    debts = [(due_on, total - left, own) for due_on, total, own, left in rows]
    payments = Payment.objects.filter(account=account, reversed_on=None)
    money = payments.aggregate(sum=Sum("amount_cents", default=0))["sum"]
    money += sum(cents for _, cents in moved) - sum(left for *_, left in rows)
    for opening in OpeningBalance.objects.filter(account=account):
        debts.append((opening.due_on, opening.amount_cents, 0))
        money -= min(opening.amount_cents, 0)
    unpaid = Fraction(0)
    for _, total, share in sorted(debts):
        paid = max(0, min(total, money))
        money -= paid
        unpaid += share - (Fraction(share * paid, total) if paid else 0)
    return to_cents(unpaid / 100)
