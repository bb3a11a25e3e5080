"""A bill run: a record with its accounts in chunks. Any worker can take a chunk, and a run can always be resumed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts import locks
from accounts.models import Account
from billing.models import BillRun, Invoice, Ledger, RunChunk
from billing.receivables import transfers
from billing.runs import issuing
from billing.runs.draft_invoices import DraftInvoice, draft_invoices
from common import bulk
from common.errors import Refused
from common.money import show_cents
from common.periods import add_months
from orders.models import BillingMark
from tariffs import snapshot

ACCOUNTS_PER_CHUNK = 500
USUAL_MONTHS = 3
STALLED_AFTER = timedelta(minutes=5)


@dataclass(frozen=True)
class Progress:
    accounts: int
    accounts_done: int
    invoices: int
    total_cents: int
    last_month_cents: int
    set_aside: dict[str, str]
    held: dict[str, str]
    errors: list[str]

    @property
    def finished(self) -> bool:
        return self.accounts_done == self.accounts


def progress(run: BillRun) -> Progress:
    chunks = list(run.chunks.defer("account_ids", "drafts").order_by("pk"))
    return Progress(
        accounts=sum(each.accounts for each in chunks),
        accounts_done=sum(each.accounts for each in chunks if each.done_at),
        invoices=sum(each.invoices for each in chunks),
        total_cents=sum(each.total_cents for each in chunks),
        last_month_cents=sum(each.last_month_cents for each in chunks),
        set_aside={code: reason for each in chunks for code, reason in each.set_aside.items()},
        held={code: reason for each in chunks for code, reason in each.held.items()},
        errors=sorted(
            {f"Attempt {each.attempts}: {each.last_error}" for each in chunks if each.last_error and not each.done_at}
        ),
    )


def drafts(run: BillRun) -> list[tuple[str, int, int]]:
    """A dry run's account codes, totals and last month's totals, with the largest change first."""
    found = [tuple(each) for chunk in run.chunks.values_list("drafts", flat=True) for each in chunk]
    return sorted(found, key=lambda each: (-abs(each[1] - each[2]), each[0]))


def stalled(now: datetime) -> QuerySet[BillRun]:
    cutoff, unfinished = now - STALLED_AFTER, RunChunk.objects.filter(done_at=None).values("run")
    return BillRun.objects.filter(pk__in=unfinished, started_at__lt=cutoff).exclude(chunks__done_at__gt=cutoff)


def accounts_to_look_at(day: date) -> list[int]:
    reasons = Q(ledger__checked_until__lte=day) | Q(Exists(BillingMark.objects.filter(account=OuterRef("pk"))))
    if as_of := snapshot.current().as_of:
        reasons |= Q(ledger__tariff_as_of__lt=as_of)
    accounts = Account.objects.filter(reasons).exclude(ledger__invoiced_until__gt=day)
    return list(accounts.order_by("pk").values_list("pk", flat=True))


@transaction.atomic
def start(
    day: date,
    user_id: int,
    *,
    dry_run: bool = False,
    hold_above_percent: int | None = None,
    only: Sequence[int] | None = None,
) -> BillRun:
    run = BillRun.objects.create(day=day, dry_run=dry_run, hold_above_percent=hold_above_percent, started_by_id=user_id)
    chunks = bulk.chunks(accounts_to_look_at(day) if only is None else only, ACCOUNTS_PER_CHUNK)
    RunChunk.objects.bulk_create(RunChunk(run=run, account_ids=ids, accounts=len(ids)) for ids in chunks)
    return run


def finish(run: BillRun, on_chunk: Callable[[int], object] = lambda accounts: None) -> Progress:
    """Does the rest of a run in this process."""
    for pk, accounts in list(run.chunks.filter(done_at=None).order_by("pk").values_list("pk", "accounts")):
        bill_chunk(pk)
        on_chunk(accounts)
    return progress(run)


def bill_chunk(pk: int) -> None:
    RunChunk.objects.filter(pk=pk, done_at=None).update(attempts=F("attempts") + 1)
    try:
        with transaction.atomic():
            # A second worker waits here, and then finds it done.
            chunk = RunChunk.objects.select_for_update(of=["self"]).select_related("run").get(pk=pk)
            if not chunk.done_at:
                _bill(chunk)
    except Exception as error:
        RunChunk.objects.filter(pk=pk).update(last_error=f"{type(error).__name__}: {error}")
        raise
    if not chunk.run.dry_run:
        transfers.settle(chunk.account_ids, chunk.run.day)


def _bill(chunk: RunChunk, released: dict[int, int] | None = None) -> None:
    run = chunk.run
    if not run.dry_run:
        locks.lock(chunk.account_ids)
    catalog = snapshot.current()
    accounts = draft_invoices(catalog, chunk.account_ids, run.day)
    earlier = _earlier_totals(accounts, USUAL_MONTHS if run.hold_above_percent else 1)
    for each in accounts:
        totals = earlier[each.account_id]
        if each.error:
            chunk.set_aside[each.code] = each.error
        elif why := _why_held(each, run, totals, (released or {}).get(each.account_id)):
            chunk.held[each.code], each.ledger.held_cents = why, each.total_cents
        else:
            each.ledger.held_cents = None
            chunk.invoices += bool(each.lines)
            chunk.total_cents += each.total_cents
            chunk.last_month_cents += (last_month := totals.get(add_months(each.period.start, -1), 0))
            if run.dry_run and each.lines:
                chunk.drafts.append((each.code, each.total_cents, last_month))
    if not run.dry_run:
        issuing.settle(run, catalog, accounts)
    chunk.done_at = timezone.now()
    chunk.save(update_fields=["set_aside", "held", "drafts", "invoices", "total_cents", "last_month_cents", "done_at"])


def _earlier_totals(accounts: Sequence[DraftInvoice], months: int) -> dict[int, dict[date, int]]:
    totals: dict[int, dict[date, int]] = defaultdict(dict)
    if invoiced := [each for each in accounts if each.ledger.invoiced_until]:
        since = add_months(min(each.period.start for each in invoiced), -months)
        invoices = Invoice.objects.filter(
            account__among=[each.account_id for each in invoiced], period_start__gte=since
        )
        for account, start, cents in invoices.order_by().values_list("account", "period_start", "total_cents"):
            totals[account][start] = cents
    return totals


def _why_held(account: DraftInvoice, run: BillRun, earlier: dict[date, int], released_cents: int | None) -> str:
    total = account.total_cents
    if not account.lines or (released_cents is not None and total <= released_cents):
        return ""
    if account.ledger.held_cents is not None:
        return f"{show_cents(total)} is waiting to be released."
    usual = [
        cents
        for start, cents in earlier.items()
        if cents > 0 and start >= add_months(account.period.start, -USUAL_MONTHS)
    ]
    if run.hold_above_percent and usual and total * 100 * len(usual) > sum(usual) * (100 + run.hold_above_percent):
        return f"{show_cents(total)} is far above its usual {show_cents(sum(usual) // len(usual))}."
    return ""


@transaction.atomic
def release(account_ids: Sequence[int], day: date, user_id: int) -> BillRun:
    """Issues held invoices in a run of their own. One that has grown since staff saw it stays held."""
    held = Ledger.objects.filter(pk__among=account_ids).exclude(held_cents=None)
    released = {pk: cents for pk, cents in held.values_list("pk", "held_cents") if cents is not None}
    if not released:
        raise Refused("None of these accounts has an invoice on hold.")
    run = start(day, user_id, only=sorted(released))
    for chunk in run.chunks.order_by("pk"):
        _bill(chunk, released)
    transaction.on_commit(lambda: transfers.settle(list(released), day))
    return run
