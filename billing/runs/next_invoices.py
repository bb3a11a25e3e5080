"""Drafts accounts' next invoices, for the preview of voiding an order or moving its date. It writes nothing."""

from collections.abc import Collection
from datetime import date

from billing.models import Ledger
from billing.runs.draft_invoices import draft_invoices
from orders.ordering.bill_preview import NextInvoice
from tariffs import snapshot


def next_invoices(account_ids: Collection[int], today: date) -> dict[int, NextInvoice]:
    """Return each account's next invoice: today's or, if it has had this period's, that of the next period."""
    invoiced_until = dict(Ledger.objects.filter(pk__in=account_ids).values_list("pk", "invoiced_until"))
    invoices = {}
    for account_id in account_ids:
        day = max(today, invoiced_until.get(account_id) or today)
        [draft] = draft_invoices(snapshot.current(), [account_id], day, even_if_invoiced=True)
        invoices[account_id] = NextInvoice(
            day=day,
            charges=[line.charge for line in draft.lines],
            balance_cents=draft.ledger.balance_cents,
            error=draft.error,
        )
    return invoices
