"""Reminds those who are late."""

from datetime import date

from django.db import transaction

from accounts import locks
from billing.models import Ledger
from billing.receivables import aging
from billing.receivables.balances import open_debts, refresh
from common import bulk, outbox
from common.models import Mail
from common.money import show_cents
from common.outbox import Letter

TOPIC = "overdue"


def sweep(day: date) -> None:
    for ids in bulk.chunks(
        list(Ledger.objects.filter(review_on__lte=day).order_by("pk").values_list("pk", flat=True)), 500
    ):
        with transaction.atomic():
            locks.lock(ids)
            debts = refresh(ids, day)
            stages = {pk: (owed[0], aging.reminder_stage(owed[0], day)) for pk, owed in debts.items() if owed}
            outbox.queue(TOPIC, (f"{pk}/{debt.due_on}/{stage}" for pk, (debt, stage) in stages.items() if stage), day)


def compose(mail: Mail, day: date) -> Letter | None:
    ledger = Ledger.objects.select_related("account").get(pk=int(mail.key.split("/")[1]))
    late = [debt for debt in open_debts([ledger])[ledger.pk] if debt.due_on < day]
    if not late or ledger.account.payment_arrangement:
        return None
    subject = f"{show_cents(sum(debt.cents for debt in late))} is overdue on account {ledger.account.code}"
    return Letter(ledger.account.recipients(), subject, "mail/overdue", {"account": ledger.account, "debts": late})
