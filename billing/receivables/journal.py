"""Double-entry rows for the general ledger. Every entry balances by itself."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Sum

from billing.models import BalanceTransfer, InvoiceLine, OpeningBalance, Payment
from common.money import dollars

HEADER = ("date", "entry", "ledger_account", "account", "debit", "credit")
RECEIVABLE, CASH = "accounts-receivable", "cash"


def _row(day: date | None, entry: str, ledger_account: str, account: str, cents: int) -> tuple[object, ...]:
    """Return a row of the journal. Positive cents are a debit, and negative ones a credit."""
    return day, entry, ledger_account, account, dollars(max(cents, 0)), dollars(max(-cents, 0))


def journal_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    """Yield the rows under `HEADER` for the days from `first` to `last`, both included."""
    yield from _invoice_rows(first, last)
    yield from _payment_rows(first, last)
    yield from _reversal_rows(first, last)
    yield from _opening_rows(first, last)
    yield from _transfer_rows(first, last)


def _invoice_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    """Yield a debit for each invoice's total, and then a credit for each kind of line on it."""
    lines = InvoiceLine.objects.filter(invoice__issued_on__range=(first, last))
    totals_by_kind = (
        lines.values_list(
            "invoice__number", "invoice__issued_on", "invoice__account__code", "invoice__total_cents", "kind"
        )
        .annotate(cents=Sum("amount_cents"))
        .order_by("invoice__number", "kind")
    )
    previous_number = None
    for number, day, account, total_cents, kind, kind_cents in totals_by_kind.iterator(5000):
        entry = f"invoice {number}"
        if number != previous_number:
            yield _row(day, entry, RECEIVABLE, account, total_cents)
            previous_number = number
        ledger_account = "surcharges-payable" if kind == "surcharge" else f"revenue-{kind}"
        yield _row(day, entry, ledger_account, account, -kind_cents)


def _payment_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    payments = Payment.objects.filter(received_on__range=(first, last)).order_by("pk")
    rows = payments.values_list("pk", "reference", "received_on", "account__code", "amount_cents")
    for pk, reference, day, account, cents in rows.iterator(5000):
        entry = f"payment {pk} ({reference})"
        yield _row(day, entry, CASH, account, cents)
        yield _row(day, entry, RECEIVABLE, account, -cents)


def _reversal_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    payments = Payment.objects.filter(reversed_on__range=(first, last)).order_by("pk")
    rows = payments.values_list("pk", "reference", "reversed_on", "account__code", "amount_cents")
    for pk, reference, day, account, cents in rows.iterator(5000):
        entry = f"reversal {pk} ({reference})"
        yield _row(day, entry, CASH, account, -cents)
        yield _row(day, entry, RECEIVABLE, account, cents)


def _opening_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    for opening in OpeningBalance.objects.filter(day__range=(first, last)).select_related("account").iterator(5000):
        entry = f"opening {opening.pk}"
        yield _row(opening.day, entry, RECEIVABLE, opening.account.code, opening.amount_cents)
        yield _row(opening.day, entry, "opening-balances", opening.account.code, -opening.amount_cents)


def _transfer_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    transfers = BalanceTransfer.objects.filter(day__range=(first, last), amount_cents__gt=0)
    for transfer in transfers.select_related("seller", "buyer"):
        entry = f"transfer {transfer.pk}"
        yield _row(transfer.day, entry, RECEIVABLE, transfer.buyer.code, transfer.amount_cents)
        yield _row(transfer.day, entry, RECEIVABLE, transfer.seller.code, -transfer.amount_cents)
