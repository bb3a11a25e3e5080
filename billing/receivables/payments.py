"""Recording, importing and reversing payments."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone

from accounts import locks
from accounts.queries import ids_by_code
from billing.models import Payment
from billing.receivables.balances import change_balances
from common import bulk
from common.errors import Refused
from common.history import Audit
from common.money import show_cents
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Table

_FIELDS = ("account", "reference", "received_on", "amount_cents", "method")
Entry = tuple[int, str, date, int, str]


def objection(received_on: date, cents: int, today: date) -> tuple[str, str] | None:
    """The field at fault, and why."""
    if cents <= 0:
        return "amount", "A payment is more than nothing. To undo one, reverse it."
    return ("received_on", "A payment cannot be received in the future.") if received_on > today else None


@transaction.atomic
def record(entry: Entry, today: date, audit: Audit) -> None:
    account, reference, received_on, cents, _ = entry
    if found := objection(received_on, cents, today):
        raise Refused(found[1])
    locks.lock([account])
    if Payment.objects.filter(account=account, reference=reference).exists():
        raise Refused(f"The account already has a payment {reference}.")
    _store([entry], today, audit)


def _store(entries: Sequence[Entry], today: date, audit: Audit) -> None:
    bulk.create(Payment, _FIELDS, entries, audit)
    changes: Counter[int] = Counter()
    for account, _, _, cents, _ in entries:
        changes[account] -= cents
    change_balances(changes, today)


@transaction.atomic
def reverse(payment: Payment, today: date, audit: Audit) -> None:
    locks.lock([payment.account_id])
    payment.refresh_from_db()
    if payment.reversed_on:
        raise Refused(f"{payment} was already reversed on {payment.reversed_on}.")
    payment.reversed_on = today
    payment.save_by(audit)
    change_balances({payment.account_id: payment.amount_cents}, today)


def _load(table: Table, audit: Audit) -> Summary:
    today, rows = timezone.localdate(), [row for row in table if row.sound]
    accounts = ids_by_code({row["account"] for row in rows})
    locks.lock(accounts.values())
    stored = Payment.objects.filter(account__among=accounts.values()).values_list(
        "account", "reference", "received_on", "amount_cents", "method"
    )
    references = {row["reference"] for row in rows}
    known = {entry[:2]: entry for entry in stored.iterator(5000) if entry[1] in references}
    new: list[Entry] = []
    for row in rows:
        entry = accounts.get(row["account"], 0), row["reference"], row["received_on"], row["amount"], row["method"]
        if not entry[0]:
            table.complain(row, "account", f"There is no account {row['account']}.")
        elif found := objection(row["received_on"], row["amount"], today):
            table.complain(row, *found)
        elif entry[:2] not in known:
            known[entry[:2]] = entry
            new.append(entry)
        elif known[entry[:2]][:4] != entry[:4]:
            table.complain(row, "reference", f"{row['reference']} is known, with another date or amount.")
    table.raise_problems()
    _store(new, today, audit)
    total = f"The new ones come to {show_cents(sum(entry[3] for entry in new))}."
    return Summary({"payments recorded": len(new), "already known": len(rows) - len(new)}, total=total)


PAYMENTS = Importer(
    "payments",
    [
        Column("account", cells.code, required=True),
        Column("reference", cells.text(100), required=True, aliases=("id",)),
        Column("received_on", cells.day, required=True, aliases=("date",)),
        Column("amount", cells.cents, required=True),
        Column("method", cells.text(40), default=""),
    ],
    _load,
)
