from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from accounts.access import visible_accounts
from billing.documents import invoice_pdf, usage_detail
from billing.documents.statement import Statement
from billing.models import Invoice, Ledger
from common import pdf
from common.tables.download import download

RECORDS_SHOWN = 20


def _visible_invoices(request: HttpRequest) -> QuerySet[Invoice]:
    return Invoice.objects.filter(account__in=visible_accounts(request)).select_related("account")


def _invoice_or_404(request: HttpRequest, number: int) -> Invoice:
    return get_object_or_404(_visible_invoices(request), number=number)


@login_required
def invoice_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(_visible_invoices(request), 50).get_page(request.GET.get("page"))
    ledgers = Ledger.objects.filter(account__in=visible_accounts(request)).select_related("account")
    return render(request, "portal/invoice_list.html", {"page": page, "ledgers": ledgers})


@login_required
def invoice(request: HttpRequest, number: int) -> HttpResponse:
    statement = Statement(_invoice_or_404(request, number))
    records = list(usage_detail.detail_rows(statement.usage[:RECORDS_SHOWN]))
    return render(
        request, "portal/invoice.html", {"invoice": statement.invoice, "statement": statement, "records": records}
    )


@login_required
def invoice_document(request: HttpRequest, number: int) -> HttpResponse:
    found = _invoice_or_404(request, number)
    return pdf.response(invoice_pdf.file_name(found), invoice_pdf.render(found))


@login_required
def invoice_usage(request: HttpRequest, number: int) -> HttpResponseBase:
    records = Statement(_invoice_or_404(request, number)).usage.iterator(2000)
    return download(f"usage-{number}", usage_detail.HEADER, usage_detail.detail_rows(records))
