from django.conf import settings

from billing.documents.invoice_layout import InvoiceLayout
from billing.documents.usage_detail import shown_rows
from billing.models import Invoice, InvoiceLine
from common import pdf
from common.money import show_cents
from common.words import long_date

MOST_RECORDS = 1000


def file_name(invoice: Invoice) -> str:
    return str(invoice).lower().replace(" ", "-")


def render(invoice: Invoice) -> bytes:
    statement = InvoiceLayout(invoice)
    records = list(statement.usage[: MOST_RECORDS + 1])
    return pdf.render(
        "invoice",
        {
            "carrier": settings.CARRIER_NAME,
            "contact": f"{settings.CARRIER_PHONE} · {settings.CARRIER_EMAIL}",
            "title": str(invoice),
            "customer": invoice.account_name,
            "facts": [
                ["Account", invoice.account.code],
                ["Issued", long_date(invoice.issued_on)],
                ["Period", f"{long_date(invoice.period_start)} to {long_date(invoice.period_last_day)}"],
            ],
            "summary": [[title, show_cents(cents)] for title, cents in statement.summary],
            "total": show_cents(invoice.total_cents),
            "previous": show_cents(invoice.previous_balance_cents),
            "verdict": [statement.verdict, show_cents(statement.verdict_cents)],
            "how_to_pay": settings.HOW_TO_PAY if invoice.amount_due_cents > 0 else "",
            "portal": settings.SITE_URL,
            "warnings": statement.warnings,
            "sections": [
                {
                    "title": section.title,
                    "total": show_cents(section.cents),
                    "lines": [_line(line) for line in section.lines],
                }
                for section in statement.sections
            ],
            "usage": list(shown_rows(records[:MOST_RECORDS])),
            "usage_cut": f"These are the first {MOST_RECORDS:,} of {statement.usage.count():,} records."
            if records[MOST_RECORDS:]
            else "",
        },
    )


def _line(line: InvoiceLine) -> list[str]:
    working = f"{line.arithmetic}. {line.remarks}" if line.remarks else line.arithmetic
    return [line.description, working, line.paragraph, show_cents(line.amount_cents)]
