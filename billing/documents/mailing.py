"""The email that carries an invoice and its PDF."""

from datetime import date

from billing.documents import invoice_pdf
from billing.documents.invoice_layout import InvoiceLayout
from billing.models import Invoice
from common.models import Mail
from common.money import show_cents
from common.outbox import Letter

TOPIC = "invoice"


def compose(mail: Mail, day: date) -> Letter:
    invoice = Invoice.objects.select_related("account").get(number=int(mail.key.split("/")[1]))
    context = {"account": invoice.account, "invoice": invoice, "statement": InvoiceLayout(invoice)}
    attachment = f"{invoice_pdf.file_name(invoice)}.pdf", invoice_pdf.render(invoice)
    subject = f"{invoice} for {show_cents(abs(invoice.total_cents))}"
    return Letter(invoice.account.recipients(), subject, "mail/invoice", context, attachment)
