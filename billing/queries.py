from collections.abc import Collection

from django.db.models import QuerySet

from billing.due import Books
from billing.models import Invoice, InvoiceLine
from orders import queries
from tariffs.catalog import Catalog


def lines_by_service(invoice: Invoice) -> QuerySet[InvoiceLine]:
    return invoice.lines.select_related("service__offering").order_by("service__code", "period_start", "pk")


def books_of(catalog: Catalog, account_ids: Collection[int]) -> dict[int, Books]:
    timelines = queries.timelines_by_account(catalog, account_ids)
    loose = queries.charges_without_service(catalog, account_ids)
    return {pk: Books(pk, timelines[pk], loose[pk]) for pk in account_ids}
