"""What some accounts have been invoiced lately, and what their services will cost each month if nothing is done."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

from django.db.models import Count, Max

from accounts.models import Account
from billing.models import Invoice
from common import bulk
from common.caching import cached
from common.periods import add_months
from orders import queries
from orders.models import Order, Tenure
from orders.pricing import monthly_cents
from tariffs import snapshot
from tariffs.catalog import Catalog

MONTHS = 12


@dataclass(frozen=True)
class Spending:
    monthly_cents: int
    unpriced: bool
    """Some service is left out, because the tariff lacks one of its prices."""
    invoiced: dict[date, int]
    expected: dict[date, int]


def spending(accounts: Sequence[Account], today: date) -> Spending:
    ids, month, catalog = [account.pk for account in accounts], today.replace(day=1), snapshot.current()
    past = [add_months(month, back) for back in range(1 - MONTHS, 1)]
    invoiced: Counter[date] = Counter()
    invoices = Invoice.objects.filter(account__among=ids, period_start__gte=past[0])
    for start, cents in invoices.values_list("period_start", "total_cents"):
        invoiced[start.replace(day=1)] += cents

    # Only an order, an import or a revision can change the answer, and each changes this key.
    tenures = Tenure.objects.filter(account__among=ids).aggregate(Max("pk"), Count("pk"), Count("ends_on"))
    facts = ids, today, catalog.as_of, tenures, Order.objects.filter(account__among=ids).aggregate(Max("closed_at"))
    days = [today, *(add_months(month, ahead) for ahead in range(1, MONTHS + 1))]
    key = f"spending/{sha256(repr(facts).encode()).hexdigest()}"
    (now, *ahead), unpriced = cached(key, 3600, lambda: _monthly_totals(catalog, ids, days))
    return Spending(now, unpriced, {each: invoiced[each] for each in past}, dict(zip(days[1:], ahead, strict=True)))


def _monthly_totals(catalog: Catalog, account_ids: list[int], days: list[date]) -> tuple[list[int], bool]:
    totals, unpriced = [0] * len(days), False
    services = set(Tenure.objects.filter(account__among=account_ids).values_list("service", flat=True))
    for chunk in bulk.chunks(services, 500):
        for timeline in queries.timelines(catalog, chunk).values():
            for index, day in enumerate(days):
                if (state := timeline.on(day)) and state.account_id in account_ids:
                    cents = monthly_cents(timeline, day)
                    totals[index] += cents or 0
                    unpriced |= cents is None
    return totals, unpriced
