"""Double-entry rows for the general ledger. Every entry balances by itself."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from django.db.models import Sum

from billing.models import BalanceTransfer, InvoiceLine, OpeningBalance, Payment
from common.money import dollars

HEADER = ("date", "entry", "ledger_account", "account", "debit", "credit")
RECEIVABLE, CASH = "accounts-receivable", "cash"


def _row(day: date | None, entry: str, ledger_account: str, account: str, cents: int) -> tuple[object, ...]:
    return day, entry, ledger_account, account, dollars(max(cents, 0)), dollars(max(-cents, 0))


def journal_rows(first: date, last: date) -> Iterator[tuple[object, ...]]:
    lines = InvoiceLine.objects.filter(invoice__issued_on__range=(first, last))
    totals = (
        lines.values_list(
            "invoice__number", "invoice__issued_on", "invoice__account__code", "invoice__total_cents", "kind"
        )
        .annotate(cents=Sum("amount_cents"))
        .order_by("invoice__number", "kind")
    )
    for (number, day, account, total), kinds in groupby(totals.iterator(5000), key=lambda row: row[:4]):
        entry = f"invoice {number}"
        yield _row(day, entry, RECEIVABLE, account, total)
        for *_, kind, cents in kinds:
            yield _row(day, entry, "surcharges-payable" if kind == "surcharge" else f"revenue-{kind}", account, -cents)

    for field, name, sign in (("received_on", "payment", 1), ("reversed_on", "reversal", -1)):
        payments = Payment.objects.filter(**{f"{field}__range": (first, last)}).order_by("pk")
        rows = payments.values_list("pk", "reference", field, "account__code", "amount_cents")
        for pk, reference, day, account, cents in rows.iterator(5000):
            yield _row(day, f"{name} {pk} ({reference})", CASH, account, sign * cents)
            yield _row(day, f"{name} {pk} ({reference})", RECEIVABLE, account, -sign * cents)

    for opening in OpeningBalance.objects.filter(day__range=(first, last)).select_related("account").iterator(5000):
        for ledger_account, sign in ((RECEIVABLE, 1), ("opening-balances", -1)):
            yield _row(
                opening.day, f"opening {opening.pk}", ledger_account, opening.account.code, sign * opening.amount_cents
            )

    for each in BalanceTransfer.objects.filter(day__range=(first, last), amount_cents__gt=0).select_related(
        "seller", "buyer"
    ):
        yield _row(each.day, f"transfer {each.pk}", RECEIVABLE, each.buyer.code, each.amount_cents)
        yield _row(each.day, f"transfer {each.pk}", RECEIVABLE, each.seller.code, -each.amount_cents)
