"""Writes down the outcome of billing some accounts: their invoices, and where their ledgers now stand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import F

from accounts.models import Account
from billing.documents import mailing
from billing.documents.warnings import expiry_warnings
from billing.models import BillRun, Invoice, InvoiceLine, Ledger, Revenue, UnratedUsage
from billing.queries import CHARGE_FIELDS, SUBJECT_FIELDS
from billing.receivables.payment_terms import due_date
from billing.runs.draft_invoices import DraftInvoice
from common import bulk, outbox
from common.models import Counter
from common.money import dollars
from common.periods import DAY, billing_period
from common.webhooks import Event, announce
from orders.models import BillingMark
from tariffs.catalog import Catalog


def settle(run: BillRun, catalog: Catalog, accounts: Sequence[DraftInvoice]) -> None:
    """The caller holds the accounts' locks. One that is set aside or held keeps its place, and its marks."""
    done = [each for each in accounts if not each.error and each.ledger.held_cents is None]
    invoiced = [each for each in done if each.lines]
    rows = [_invoice(run, each) for each in invoiced]
    _list_unrated(done)
    for each in accounts:
        each.ledger.set_aside_because, each.ledger.set_aside_on = each.error, run.day if each.error else None
    for each in done:
        _advance(each, catalog, run.day)
    Ledger.objects.filter(pk__among=[each.account_id for each in accounts]).delete()
    bulk.save_new(Ledger, (each.ledger for each in accounts))
    BillingMark.objects.filter(pk__among=[pk for each in done for pk in each.mark_ids]).delete()
    if invoiced:
        _issue(run, invoiced, rows)


def _invoice(run: BillRun, account: DraftInvoice) -> tuple[object, ...]:
    warnings = "\n".join(expiry_warnings(account.books, run.day))
    return (
        account.account_id,
        account.name,
        account.period.start,
        account.total_cents,
        account.ledger.balance_cents,
        warnings,
    )


def _advance(account: DraftInvoice, catalog: Catalog, day: date) -> None:
    ledger, period = account.ledger, account.period
    ledger.checked_until = period.start if account.more_to_come else period.end
    ledger.usage_until, ledger.tariff_as_of = period.start, catalog.as_of
    if account.lines:
        ledger.invoiced_until = period.end
        ledger.balance_cents += account.total_cents
        changes_on = day if account.total_cents < 0 else due_date(day) + DAY
        ledger.review_on = min(changes_on, ledger.review_on or changes_on)


def _list_unrated(accounts: Sequence[DraftInvoice]) -> None:
    """An order may have made a record rateable, or the reverse, since it was imported."""
    rated = [each for each in accounts if each.books.usage]
    if not rated:
        return
    problems = {pk: reason for each in rated for pk, reason in each.unrated.items()}
    listed = set(
        UnratedUsage.objects.filter(
            record__service__among=[pk for each in rated for pk in each.books.usage]
        ).values_list("pk", flat=True)
    )
    mended = [pk for each in rated for pk in _rated_ids(each) if pk in listed and pk not in problems] if listed else []
    UnratedUsage.objects.filter(pk__among=mended).delete()
    UnratedUsage.objects.bulk_create(
        [UnratedUsage(record_id=pk, reason=reason) for pk, reason in problems.items() if pk not in listed],
        ignore_conflicts=True,
    )


def _rated_ids(account: DraftInvoice) -> Iterator[int]:
    since = account.usage_since
    for timeline in account.books.timelines:
        for record in account.books.usage.get(timeline.id, ()):
            ours = timeline.tenure_on(record.day).account_id == account.account_id
            if ours and since <= record.day < account.period.start:
                yield record.id


def _issue(run: BillRun, accounts: Sequence[DraftInvoice], rows: Sequence[tuple[object, ...]]) -> None:
    Account.objects.filter(pk__among=[each.account_id for each in accounts], invoiced=False).update(invoiced=True)
    shared = run.pk, run.day, due_date(run.day), accounts[0].last_usage_id
    ids, revenue = bulk.reserve_ids(Invoice, len(accounts)), _revenue(accounts)
    bulk.insert(
        InvoiceLine,
        ["invoice", *SUBJECT_FIELDS, *CHARGE_FIELDS, "corrects", "cause"],
        (
            (pk, *charge.subject, *charge[1:6], corrects, cause)
            for pk, each in zip(ids, accounts, strict=True)
            for charge, corrects, cause in each.lines
        ),
    )
    # From here to the commit, other runs wait for the counter, so the lines have gone first.
    numbers = Counter.take("invoice", len(accounts))
    bulk.insert(
        Invoice,
        [
            *("id", "number", "run", "issued_on", "due_on", "last_usage_id"),
            *("account", "account_name", "period_start", "total_cents", "previous_balance_cents", "warnings"),
        ],
        [(pk, number, *shared, *row) for pk, number, row in zip(ids, numbers, rows, strict=True)],
    )
    outbox.queue(mailing.TOPIC, numbers, run.day)
    announce(
        Event.INVOICE_ISSUED,
        (
            {"number": number, "account": each.code, "issued_on": run.day, "total": dollars(each.total_cents)}
            for number, each in zip(numbers, accounts, strict=True)
        ),
    )
    for (month, offering), cents in revenue.items():
        if not Revenue.objects.filter(month=month, offering=offering).update(cents=F("cents") + cents):
            Revenue.objects.create(month=month, offering_id=offering, cents=cents)


def _revenue(accounts: Sequence[DraftInvoice]) -> dict[tuple[date, int | None], int]:
    """By month and offering."""
    totals: dict[tuple[date, int | None], int] = defaultdict(int)
    for each in accounts:
        offerings: dict[int | None, int] = {timeline.id: timeline.tariff.id for timeline in each.books.timelines}
        for charge, _, _ in each.lines:
            if (subject := charge.subject).kind != "surcharge":
                totals[billing_period(subject.period_start, 1).start, offerings.get(subject.service_id)] += charge.cents
    return totals
