"""Recomputes every account from its beginning, trusting none of the shortcuts that a bill run takes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Max, QuerySet, Sum

from accounts import locks
from billing import queries
from billing.models import BalanceTransfer, Invoice, OpeningBalance, Payment
from billing.rating.charges_due import BillingInputs, due
from billing.rating.difference import Line, difference
from billing.runs.draft_invoices import DraftInvoice, draft_invoices
from common.errors import Refused
from common.money import show_cents
from common.periods import BEGINNING, billing_periods
from orders.charges.charge import Subject
from tariffs import snapshot


def numbering() -> Iterator[str]:
    found = Invoice.objects.aggregate(count=Count("pk"), last=Max("number", default=0))
    if found["count"] != found["last"]:
        yield f"Invoice numbers have gaps: {found['count']} invoices, and the last is {found['last']}."


@transaction.atomic
def accounts(ids: Sequence[int], today: date) -> tuple[list[str], int]:
    """What is wrong, and the cents that wait for these accounts' next invoices."""
    locks.lock(ids)
    catalog = snapshot.current()
    waiting = draft_invoices(catalog, ids, today, even_if_invoiced=True)
    beginning = dict.fromkeys(ids, BEGINNING)
    books = queries.with_usage(queries.billing_inputs(catalog.forgetful(), ids), beginning, today)
    billed, balances = queries.billed_since(beginning), _balances(ids)
    faults = []
    for each in waiting:
        own, lines = books[each.account_id], billed[each.account_id]
        first = min([today, *_first_days(own), *(line.charge.subject.period_start for line in lines)])
        try:
            owed = due(own, list(billing_periods(first, today, each.period.start.day)), today)
        except Refused as error:
            faults.append(f"{each.code} cannot be worked out: {error}")
        else:
            faults += _unexplained(each, difference(owed.charges, lines))
        if balances[each.account_id] != each.ledger.balance_cents:
            shown = show_cents(each.ledger.balance_cents), show_cents(balances[each.account_id])
            faults.append(f"{each.code} has a balance of {shown[0]}, and its invoices and payments make {shown[1]}.")
    miscast = (
        Invoice.objects.filter(account__among=ids)
        .annotate(sum=Sum("lines__amount_cents", default=0))
        .exclude(sum=F("total_cents"))
    )
    faults += [f"{invoice} does not equal the sum of its lines." for invoice in miscast]
    return faults, sum(each.total_cents for each in waiting)


def _first_days(books: BillingInputs) -> list[date]:
    return [*(day for _, day in books.first_days()), *(fact.day for fact in books.adjustments)]


def _unexplained(account: DraftInvoice, full: Iterable[Line]) -> Iterator[str]:
    gaps: Counter[Subject] = Counter()
    for sign, lines in ((1, full), (-1, account.lines)):
        for line in lines:
            gaps[line.charge.subject] += sign * line.charge.cents
    codes: dict[int | None, str] = {timeline.id: timeline.code for timeline in account.books.timelines}
    for subject, cents in gaps.items():
        if cents:
            what = " ".join(
                filter(None, (codes.get(subject.service_id), subject.kind, subject.element, subject.variant))
            )
            how = "short" if cents > 0 else "over"
            yield f"{account.code}, period from {subject.period_start}, {what}: {show_cents(abs(cents))} {how}."


def _balances(ids: Sequence[int]) -> Counter[int]:
    sources: list[tuple[QuerySet[Any], str, str, int]] = [
        (Invoice.objects.all(), "account", "total_cents", 1),
        (OpeningBalance.objects.all(), "account", "amount_cents", 1),
        (Payment.objects.filter(reversed_on=None), "account", "amount_cents", -1),
        (BalanceTransfer.objects.all(), "buyer", "amount_cents", 1),
        (BalanceTransfer.objects.all(), "seller", "amount_cents", -1),
    ]
    balances: Counter[int] = Counter()
    for rows, owner, amount, sign in sources:
        for pk, cents in rows.filter(**{f"{owner}__in": ids}).order_by().values_list(owner).annotate(sum=Sum(amount)):
            balances[pk] += sign * cents
    return balances
