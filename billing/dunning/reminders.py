"""Emails a reminder to accounts that are late in paying."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction

from accounts import locks
from billing.models import Ledger
from billing.receivables import aging
from billing.receivables.balances import open_debts, refresh
from common import outbox, progress
from common.models import Mail
from common.money import show_cents
from common.outbox import Letter

TOPIC = "overdue"


def sweep(day: date) -> None:
    """Age each balance whose day for review has come, and queue the reminders that are due."""
    to_review = list(Ledger.objects.filter(review_on__lte=day).order_by("pk").values_list("pk", flat=True))
    for ids in progress.chunks("Reviewing balances", to_review, 500):
        with transaction.atomic():
            locks.lock(ids)
            outbox.queue(TOPIC, _reminder_keys(refresh(ids, day), day), day)


def _reminder_keys(debts_by_account: dict[int, list[aging.Debt]], day: date) -> Iterator[str]:
    """Yield a key for the stage that each account's oldest debt has reached. The outbox sends a key only once."""
    for account_id, debts in debts_by_account.items():
        if not debts:
            continue
        oldest = debts[0]
        if stage := aging.reminder_stage(oldest, day):
            yield f"{account_id}/{oldest.due_on}/{stage}"


def compose(mail: Mail, day: date) -> Letter | None:
    """Write the reminder, unless nothing is overdue any more or the account has a payment arrangement."""
    ledger = Ledger.objects.select_related("account").get(pk=int(mail.key.split("/")[1]))
    late = [debt for debt in open_debts([ledger])[ledger.pk] if debt.due_on < day]
    if not late or ledger.account.payment_arrangement:
        return None
    subject = f"{show_cents(sum(debt.cents for debt in late))} is overdue on account {ledger.account.code}"
    return Letter(ledger.account.recipients(), subject, "mail/overdue", {"account": ledger.account, "debts": late})
