"""Invoice lines and payments as tables to export."""

from collections.abc import Iterator

from django.db.models import QuerySet

from billing.models import Invoice, InvoiceLine, Payment
from common.money import dollars
from common.tables.writer import Export

_SOURCES = {
    "invoice": "invoice__number",
    "issued_on": "invoice__issued_on",
    "account": "invoice__account__code",
    "service": "service__code",
    "kind": "kind",
    "period_start": "period_start",
    "element": "element",
    "description": "description",
    "amount": "amount_cents",
    "paragraph": "paragraph",
    "variant": "variant",
    "arithmetic": "arithmetic",
    "revision": "revision",
}
HEADER = tuple(_SOURCES)
_AMOUNT = HEADER.index("amount")


def charge_rows(invoices: QuerySet[Invoice]) -> Iterator[tuple[object, ...]]:
    """Yield a row under `HEADER` for each line of these invoices."""
    lines = InvoiceLine.objects.filter(invoice__in=invoices).order_by("invoice__number", "pk")
    for row in lines.values_list(*_SOURCES.values()).iterator(5000):
        cells = list(row)
        cells[_AMOUNT] = dollars(cells[_AMOUNT])
        yield tuple(cells)


def payment_table(payments: QuerySet[Payment]) -> Export:
    rows = (
        (
            payment.account.code,
            payment.reference,
            payment.received_on,
            dollars(payment.amount_cents),
            payment.method,
            payment.reversed_on,
        )
        for payment in payments.select_related("account").iterator(2000)
    )
    return ("account", "reference", "received_on", "amount", "method", "reversed_on"), rows
