"""Ages balances, and keeps the past-due mark that orders read."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from accounts.models import Account
from billing.models import BalanceTransfer, Invoice, Ledger, OpeningBalance
from billing.receivables import aging
from billing.receivables.aging import Debt
from common import progress

_AGING_FIELDS = [f"overdue_{first}_cents" for first in aging.BUCKETS]


def open_debts(ledgers: Collection[Ledger]) -> dict[int, list[Debt]]:
    """Return what transfer account still has to pay, oldest first, by its id."""
    ids = [ledger.pk for ledger in ledgers if ledger.balance_cents > 0]
    debts = defaultdict(list)
    invoices = Invoice.objects.filter(account__among=ids, total_cents__gt=0).order_by()
    for account, due_on, number, cents in invoices.values_list("account", "due_on", "number", "total_cents"):
        debts[account].append(Debt(due_on, f"Invoice {number}", cents))
    for opening in OpeningBalance.objects.filter(account__among=ids, amount_cents__gt=0):
        debts[opening.account_id].append(Debt(opening.due_on, str(opening), opening.amount_cents))
    transfers = BalanceTransfer.objects.filter(buyer__among=ids, amount_cents__gt=0).exclude(tenure=None)
    for transfer in transfers.select_related("tenure__service"):
        debts[transfer.buyer_id].append(Debt(transfer.due_on, str(transfer), transfer.amount_cents))
    return {ledger.pk: aging.unpaid(debts[ledger.pk], ledger.balance_cents) for ledger in ledgers}


def still_owed(invoices: Collection[Invoice]) -> dict[int, int]:
    """Return the cents that are left to pay of each invoice, by its number."""
    ledgers = list(Ledger.objects.filter(pk__in={invoice.account_id for invoice in invoices}))
    cents_by_name = {}
    for debts in open_debts(ledgers).values():
        for debt in debts:
            cents_by_name[debt.name] = debt.cents
    return {invoice.number: cents_by_name.get(str(invoice), 0) for invoice in invoices}


def refresh(account_ids: Collection[int], day: date) -> dict[int, list[Debt]]:
    """Store each account's aging and past-due mark as of a day, and return its open debts.

    The caller holds the accounts' locks.
    """
    ledgers = list(Ledger.objects.filter(pk__among=account_ids))
    debts = open_debts(ledgers)
    for ledger in ledgers:
        for field, cents in zip(_AGING_FIELDS, aging.aged(debts[ledger.pk], day), strict=True):
            setattr(ledger, field, cents)
        ledger.review_on = aging.next_change(debts[ledger.pk], day)
    Ledger.objects.bulk_create(
        ledgers, update_conflicts=True, unique_fields=["account"], update_fields=[*_AGING_FIELDS, "review_on"]
    )
    late = [ledger.pk for ledger in ledgers if ledger.overdue_cents]
    on_time = [ledger.pk for ledger in ledgers if not ledger.overdue_cents]
    Account.objects.filter(pk__among=late, past_due=False).update(past_due=True)
    Account.objects.filter(pk__among=on_time, past_due=True).update(past_due=False)
    return debts


def change_balances(changes: dict[int, int], day: date) -> None:
    """Add cents to the balance of each account, given by its id, and age its debts again.

    A payment is a negative change. The caller holds the accounts' locks.
    """
    for ids in progress.chunks("Updating balances", changes, 500):
        known = Ledger.objects.in_bulk(ids)
        ledgers = [known.get(pk) or Ledger(account_id=pk) for pk in ids]
        for ledger in ledgers:
            ledger.balance_cents += changes[ledger.pk]
        Ledger.objects.bulk_create(
            ledgers, update_conflicts=True, unique_fields=["account"], update_fields=["balance_cents"]
        )
        # A reminder may be owed at once, as after a returned check, so the next sweep looks again.
        owing = [pk for pk, debts in refresh(ids, day).items() if debts and aging.reminder_stage(debts[0], day)]
        Ledger.objects.filter(pk__among=owing).update(review_on=day)
