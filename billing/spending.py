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
    """Some accounts' monthly charges today, with their past and coming totals in cents by month."""

    monthly_cents: int
    unpriced: bool
    """Some service is left out, because the tariff lacks one of its prices."""
    invoiced: dict[date, int]
    expected: dict[date, int]


def spending(accounts: Sequence[Account], today: date) -> Spending:
    ids = [account.pk for account in accounts]
    catalog = snapshot.current()
    this_month = today.replace(day=1)
    past_months = [add_months(this_month, back) for back in range(1 - MONTHS, 1)]
    coming_months = [add_months(this_month, ahead) for ahead in range(1, MONTHS + 1)]

    invoiced: Counter[date] = Counter()
    invoices = Invoice.objects.filter(account__among=ids, period_start__gte=past_months[0])
    for start, cents in invoices.values_list("period_start", "total_cents"):
        invoiced[start.replace(day=1)] += cents

    key = _cache_key(catalog, ids, today)
    totals, unpriced = cached(key, 3600, lambda: _monthly_totals(catalog, ids, [today, *coming_months]))
    cents_today, *cents_ahead = totals
    return Spending(
        monthly_cents=cents_today,
        unpriced=unpriced,
        invoiced={month: invoiced[month] for month in past_months},
        expected=dict(zip(coming_months, cents_ahead, strict=True)),
    )


def _cache_key(catalog: Catalog, account_ids: list[int], today: date) -> str:
    """Return a key that changes with any order, import or revision, since only those can change the totals."""
    tenures = Tenure.objects.filter(account__among=account_ids).aggregate(Max("pk"), Count("pk"), Count("ends_on"))
    orders = Order.objects.filter(account__among=account_ids).aggregate(Max("closed_at"))
    facts = account_ids, today, catalog.as_of, tenures, orders
    return f"spending/{sha256(repr(facts).encode()).hexdigest()}"


def _monthly_totals(catalog: Catalog, account_ids: list[int], days: list[date]) -> tuple[list[int], bool]:
    """Return the accounts' monthly charges on each of the days, and whether any service lacked a price."""
    totals, unpriced = [0] * len(days), False
    services = set(Tenure.objects.filter(account__among=account_ids).values_list("service", flat=True))
    for chunk in bulk.chunks(services, 500):
        for timeline in queries.timelines(catalog, chunk).values():
            for index, day in enumerate(days):
                state = timeline.on(day)
                if not state or state.account_id not in account_ids:
                    continue
                cents = monthly_cents(timeline, day)
                if cents is None:
                    unpriced = True
                else:
                    totals[index] += cents
    return totals, unpriced
