"""Recording, importing and reversing payments."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from accounts import locks
from accounts.queries import ids_by_code, why_unknown
from billing.models import Payment
from billing.receivables import payment_columns
from billing.receivables.balances import change_balances
from common import bulk
from common.errors import Refused
from common.history import Audit
from common.leading_zeros import twin_cause, without_zeros
from common.money import show_cents
from common.tables.importer import Importer, Summary
from common.tables.reader import Table

LONGEST_METHOD = payment_columns.LONGEST_METHOD
_FIELDS = ("account", "reference", "received_on", "amount_cents", "method")
Entry = tuple[int, str, date, int, str]
"""A `NewPayment`, or a plain tuple of the same values."""


class NewPayment(NamedTuple):
    """A payment that is to be recorded. It is inserted as it stands, so its fields are in the order of `_FIELDS`."""

    account_id: int
    reference: str
    received_on: date
    cents: int
    method: str


class Objection(NamedTuple):
    """Why a payment cannot be recorded, and the field at fault."""

    field: str
    reason: str


def objection(received_on: date, cents: int, today: date) -> Objection | None:
    """Return what is wrong with a payment's amount or date, if anything is."""
    if cents <= 0:
        return Objection("amount", "A payment is more than nothing. To undo one, reverse it.")
    if received_on > today:
        return Objection("received_on", "A payment cannot be received in the future.")
    return None


@transaction.atomic
def record(entry: Entry, today: date, audit: Audit) -> None:
    """Record one payment and take it off the account's balance. An account can use each reference only once."""
    payment = NewPayment._make(entry)
    if fault := objection(payment.received_on, payment.cents, today):
        raise Refused(fault.reason)
    locks.lock([payment.account_id])
    if Payment.objects.filter(account=payment.account_id, reference=payment.reference).exists():
        raise Refused(f"The account already has a payment {payment.reference}.")
    _store([payment], today, audit)


def _store(payments: Sequence[NewPayment], today: date, audit: Audit) -> None:
    """Insert payments and take them off their accounts' balances. The caller holds the accounts' locks."""
    bulk.create(Payment, _FIELDS, payments, audit)
    changes: Counter[int] = Counter()
    for payment in payments:
        changes[payment.account_id] -= payment.cents
    change_balances(changes, today)


@transaction.atomic
def reverse(payment: Payment, today: date, audit: Audit) -> None:
    """Undo a payment, as for a returned check, and put its amount back on the account's balance."""
    locks.lock([payment.account_id])
    payment.refresh_from_db()
    if payment.reversed_on:
        raise Refused(f"{payment} was already reversed on {payment.reversed_on}.")
    payment.reversed_on = today
    payment.save_by(audit)
    change_balances({payment.account_id: payment.amount_cents}, today)


def _load(table: Table, audit: Audit) -> Summary:
    """Record a file's payments, passing over those that are already known with the same date and amount."""
    today = timezone.localdate()
    sound_rows = [row for row in table if row.sound]
    rows = [row for row in sound_rows if row["status"] is not False]
    accounts = ids_by_code({row["account"] for row in rows})
    unknown = why_unknown({row["account"] for row in rows} - accounts.keys())
    locks.lock(accounts.values())
    known = _known_payments(accounts.values(), {row["reference"] for row in rows})
    stored = {_but_for_zeros(payment): payment for payment in known.values()}
    new = []
    for row in rows:
        account_id = accounts.get(row["account"])
        if not account_id:
            table.complain(row, "account", unknown[row["account"]])
            continue
        payment = NewPayment(account_id, row["reference"], row["received_on"], row["amount"], row["method"])
        earlier = known.get((account_id, payment.reference))
        if fault := objection(payment.received_on, payment.cents, today):
            table.complain(row, fault.field, fault.reason)
        elif earlier is None and (twin := stored.get(_but_for_zeros(payment))):
            table.complain(row, "reference", twin_cause(payment.reference, twin.reference))
        elif earlier is None:
            known[account_id, payment.reference] = payment
            new.append(payment)
        elif (earlier.received_on, earlier.cents) != (payment.received_on, payment.cents):
            table.complain(row, "reference", f"{payment.reference} is known, with another date or amount.")
    table.raise_problems()
    _store(new, today, audit)
    total = f"The new ones come to {show_cents(sum(payment.cents for payment in new))}."
    counts = {"payments recorded": len(new), "already known": len(rows) - len(new)}
    if len(rows) < len(sound_rows):
        counts["passed over as failed or pending"] = len(sound_rows) - len(rows)
    return Summary(counts, total=total)


def _but_for_zeros(payment: NewPayment) -> tuple[int, str, date, int]:
    """Return what a payment would still have in common with itself, had its reference lost its leading zeros."""
    return payment.account_id, without_zeros(payment.reference), payment.received_on, payment.cents


def _known_payments(account_ids: Collection[int], references: set[str]) -> dict[tuple[int, str], NewPayment]:
    """Return these accounts' stored payments that have one of the references, by account and reference.

    A reference that differs from one of them only in its leading zeros counts too.
    """
    references = set(map(without_zeros, references))
    stored = Payment.objects.filter(account__among=account_ids).values_list(
        "account", "reference", "received_on", "amount_cents", "method"
    )
    return {
        (account_id, reference): NewPayment(account_id, reference, received_on, cents, method)
        for account_id, reference, received_on, cents, method in stored.iterator(5000)
        if without_zeros(reference) in references
    }


PAYMENTS = Importer("payments", payment_columns.COLUMNS, _load)
