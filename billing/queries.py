from django.db.models import QuerySet

from billing.models import Invoice, InvoiceLine


def lines_by_service(invoice: Invoice) -> QuerySet[InvoiceLine]:
    return invoice.lines.select_related("service__offering").order_by("service__code", "period_start", "pk")
