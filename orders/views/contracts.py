from datetime import date

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import F, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from accounts.access import owned_accounts, visible_accounts
from common import pdf
from common.models import Mail
from orders import contract_pdf
from orders.contracts import Contract, contracts
from orders.models import Notice, Service
from orders.models.service import ServiceQuerySet


def _visible_services(request: HttpRequest, day: date) -> ServiceQuerySet:
    return Service.objects.held_by(visible_accounts(request), day)


@login_required
def contract_list(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    by_urgency = (
        _visible_services(request, today)
        .annotate(
            next_expiry=Min("terms__expires_on", filter=Q(terms__expires_on__gte=today, terms__cut_short_on=None))
        )
        .order_by(F("next_expiry").asc(nulls_last=True), "code")
    )
    page = Paginator(by_urgency.values_list("pk", flat=True), 50).get_page(request.GET.get("page"))
    ids = list(page)
    shown = sorted(contracts(ids, today), key=lambda each: ids.index(each.timeline.id))
    context = {
        "page": page,
        "contracts": shown,
        "urgent": sorted((each for each in shown if each.needs_attention), key=lambda each: each.deadline),
        "accounts": visible_accounts(request),
    }
    return render(request, "portal/contract_list.html", context)


def contract_or_404(request: HttpRequest, pk: int) -> Contract:
    today = timezone.localdate()
    return contracts([get_object_or_404(_visible_services(request, today), pk=pk).pk], today)[0]


@login_required
def contract(request: HttpRequest, pk: int) -> HttpResponse:
    found = contract_or_404(request, pk)
    notices = Notice.objects.filter(
        term__service=pk, account=found.account, mail__status=Mail.Status.SENT, cancelled=False
    )
    context = {
        "contract": found,
        "notices": notices.select_related("mail").order_by("-pk"),
        "may_order": owned_accounts(request).filter(pk=found.account.pk).exists(),
    }
    return render(request, "portal/contract.html", context)


@login_required
def contract_document(request: HttpRequest, pk: int) -> HttpResponse:
    return pdf.response(f"contract-{pk}", contract_pdf.of_service(contract_or_404(request, pk)))
