"""Steps that the tests of undoing share."""

from billing.documents import usage_detail
from billing.documents.invoice_layout import InvoiceLayout
from billing.models import Invoice
from common.models import ImportRecord


def latest(kind):
    return ImportRecord.objects.filter(kind=kind).latest("pk")


def undo(carrier, kind, *options):
    """Undo the latest import of a kind."""
    return carrier.run("undo_import", latest(kind).pk, "--reason", "The wrong file", *options)


def as_printed():
    """All that each invoice shows, by its number."""
    printed = {}
    for invoice in Invoice.objects.all():
        layout = InvoiceLayout(invoice)
        sections = [
            (part.title, [(line.description, line.amount_cents) for line in part.lines]) for part in layout.sections
        ]
        printed[invoice.number] = sections, list(usage_detail.detail_rows(layout.usage))
    return printed
