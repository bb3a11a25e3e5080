"""Works out the lines of accounts' next invoices. It writes nothing."""

import logging
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Max

from accounts.models import Account
from billing import queries
from billing.models import Ledger, UsageRecord
from billing.rating.charges_due import BillingInputs, due
from billing.rating.difference import Billed, Cause, Line, difference
from common.errors import Refused
from common.periods import DAY, Period, billing_period, billing_periods
from orders.models import BillingMark
from tariffs.catalog import Catalog

logger = logging.getLogger(__name__)


@dataclass(slots=True)
class DraftInvoice:
    code: str
    name: str
    period: Period
    ledger: Ledger
    books: BillingInputs
    mark_ids: list[int]
    causes: list[Cause]
    last_usage_id: int
    lines: list[Line] = field(default_factory=list)
    unrated: dict[int, str] = field(default_factory=dict)
    more_to_come: bool = False
    error: str = ""

    @property
    def account_id(self) -> int:
        return self.books.account_id

    @property
    def total_cents(self) -> int:
        return sum(line.charge.cents for line in self.lines)

    @property
    def since(self) -> date:
        """The start of the earliest period that has to be worked out in full."""
        usage_until = self.ledger.usage_until
        # Usage that arrives in time for its first rating changes nothing that was billed.
        days = [
            cause.since
            for cause in self.causes
            if not (cause.in_arrears and usage_until and cause.since >= usage_until)
        ]
        return billing_period(
            min(self.period.start, self.ledger.checked_until or self.period.start, *days), self.period.start.day
        ).start

    @property
    def usage_since(self) -> date:
        return min(self.since, self.ledger.usage_until or self.period.start)


def draft_invoices(
    catalog: Catalog, account_ids: Collection[int], day: date, *, even_if_invoiced: bool = False
) -> list[DraftInvoice]:
    """For each of these accounts that can still get an invoice in the period that holds `day`."""
    ledgers = {ledger.pk: ledger for ledger in Ledger.objects.filter(pk__among=account_ids)}
    # Marks are read before the facts, so a change that lands in between keeps its mark for the next run.
    marks: dict[int, dict[int, Cause]] = defaultdict(dict)
    rows = BillingMark.objects.filter(account__among=account_ids).order_by("pk")
    for pk, account, first, words, in_arrears in rows.values_list("pk", "account", "since", "cause", "in_arrears"):
        marks[account][pk] = Cause(first, words, in_arrears)
    books = queries.billing_inputs(catalog, account_ids)
    last_usage_id = UsageRecord.objects.aggregate(last=Max("pk", default=0))["last"]

    found = []
    accounts = Account.objects.filter(pk__among=account_ids).order_by("pk")
    for pk, code, name, cycle_day in accounts.values_list("pk", "code", "name", "cycle_day"):
        ledger = ledgers.get(pk) or Ledger(account_id=pk)
        if even_if_invoiced or not ledger.invoiced_until or ledger.invoiced_until <= day:
            causes = [*marks[pk].values(), *_revisions(catalog, ledger, books[pk])]
            found.append(
                DraftInvoice(
                    code,
                    name,
                    billing_period(day, cycle_day),
                    ledger,
                    books[pk],
                    list(marks[pk]),
                    causes,
                    last_usage_id,
                )
            )

    since = {each.account_id: each.since for each in found}
    books = queries.with_usage(books, {each.account_id: each.usage_since for each in found}, day, last_usage_id)
    billed = queries.billed_since(
        {
            each.account_id: since[each.account_id]
            for each in found
            if since[each.account_id] < (each.ledger.invoiced_until or date.min)
        }
    )
    for each in found:
        each.books = books[each.account_id]
        try:
            _work_out(each, since[each.account_id], billed[each.account_id], day)
        except Refused as error:
            each.error = str(error)
        except Exception as error:  # A fault with one account must not stop the bills of the rest.
            logger.exception("Account %s could not be billed", each.code)
            each.error = f"Unexpected {type(error).__name__}: {error}"
    return found


def _work_out(account: DraftInvoice, since: date, billed: list[Billed], day: date) -> None:
    cycle_day, usage_until = account.period.start.day, account.ledger.usage_until
    owed = due(account.books, list(billing_periods(since, day, cycle_day)), day)
    # The period that was still running at the last look: its usage has never been billed, and the rest is settled.
    for period in billing_periods(usage_until, since - DAY, cycle_day) if usage_until and usage_until < since else ():
        owed.add_in_arrears(account.books, period)
    account.lines = list(difference(owed.charges, billed, account.causes))
    account.more_to_come, account.unrated = owed.more_to_come, owed.unrated


def _revisions(catalog: Catalog, ledger: Ledger, books: BillingInputs) -> list[Cause]:
    """Those that have been published or withdrawn since the account was last looked at."""
    causes = []
    for amendment in catalog.amendments_after(ledger.tariff_as_of) if ledger.checked_until else ():
        if days := [first for offering, first in books.first_days() if offering in amendment.offerings]:
            services = frozenset(each.id for each in books.timelines if each.tariff.id in amendment.offerings)
            causes.append(
                Cause(
                    max(amendment.effective_on, min(days)), f"tariff revision {amendment.revision}", services=services
                )
            )
    return causes
