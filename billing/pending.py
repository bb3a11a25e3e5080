"""Works out the lines of accounts' next invoices. It writes nothing."""

import logging
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from accounts.models import Account
from billing.difference import difference
from billing.due import Books, due
from billing.models import InvoiceLine, Ledger
from billing.queries import books_of
from common.errors import Refused
from common.periods import Period, billing_period, billing_periods
from orders.charges.charge import Charge, Subject
from orders.models import BillingMark
from tariffs.catalog import Catalog

logger = logging.getLogger(__name__)

LINE_FIELDS = (
    *("service", "period_start", "kind", "element", "variant", "order"),
    *("description", "amount_cents", "arithmetic", "paragraph", "revision"),
)


@dataclass(slots=True)
class Pending:
    account_id: int
    code: str
    name: str
    period: Period
    ledger: Ledger
    mark_ids: list[int]
    since: date
    """The start of the earliest period that has to be looked at."""
    lines: list[Charge] = field(default_factory=list)
    more_to_come: bool = False
    obstacle: str = ""


def pending(catalog: Catalog, account_ids: Collection[int], day: date) -> list[Pending]:
    """For each of these accounts that can still get an invoice in the period that holds `day`."""
    ledgers = Ledger.objects.in_bulk(list(account_ids))
    # Marks are read before the facts, so a change that lands in between keeps its mark for the next run.
    marks: dict[int, dict[int, date]] = defaultdict(dict)
    for pk, account, since in BillingMark.objects.filter(account__in=account_ids).values_list("pk", "account", "since"):
        marks[account][pk] = since
    books = books_of(catalog, account_ids)

    found = []
    accounts = Account.objects.filter(pk__in=account_ids).order_by("pk")
    for pk, code, name, cycle_day in accounts.values_list("pk", "code", "name", "cycle_day"):
        ledger = ledgers.get(pk) or Ledger(account_id=pk)
        if not ledger.invoiced_until or ledger.invoiced_until <= day:
            since = min([day, *marks[pk].values(), *_unchecked(catalog, ledger, books[pk])])
            period, first = billing_period(day, cycle_day), billing_period(since, cycle_day)
            found.append(Pending(pk, code, name, period, ledger, list(marks[pk]), first.start))

    billed = _billed(found)
    for each in found:
        try:
            periods = billing_periods(each.since, day, each.period.start.day)
            owed = due(books[each.account_id], list(periods), day)
            each.lines = list(difference(owed.charges, billed[each.account_id]))
            each.more_to_come = owed.more_to_come
        except Refused as error:
            each.obstacle = str(error)
        except Exception as error:  # A fault with one account must not stop the bills of the rest.
            logger.exception("Account %s could not be billed", each.code)
            each.obstacle = f"Unexpected {type(error).__name__}: {error}"
    return found


def _unchecked(catalog: Catalog, ledger: Ledger, books: Books) -> list[date]:
    """The day that billing has reached, and the days from which revisions since then change these services."""
    if not ledger.checked_until:
        return []
    return [ledger.checked_until] + [
        max(amendment.effective_on, first_day)
        for amendment in catalog.amendments_after(ledger.tariff_as_of)
        for offering, first_day in books.first_days()
        if offering in amendment.offerings
    ]


def _billed(accounts: list[Pending]) -> dict[int, list[Charge]]:
    by_start = defaultdict(list)
    for each in accounts:
        if each.ledger.invoiced_until and each.since < each.ledger.invoiced_until:
            by_start[each.since].append(each.account_id)
    billed: dict[int, list[Charge]] = defaultdict(list)
    for since, ids in by_start.items():
        # A line is never for a period later than its invoice's, so older invoices need not be read.
        lines = InvoiceLine.objects.filter(
            invoice__account__in=ids, invoice__period_start__gte=since, period_start__gte=since
        )
        for account, *line in lines.order_by("pk").values_list("invoice__account", *LINE_FIELDS):
            billed[account].append(Charge(Subject(*line[:6]), *line[6:]))
    return billed
