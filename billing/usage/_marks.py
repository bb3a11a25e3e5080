"""Tells billing which accounts a change to usage records can affect."""

from collections.abc import Mapping
from datetime import date

from common import bulk
from orders.models import BillingMark, Tenure


def mark_accounts(since: Mapping[int, date], cause: str) -> None:
    """Mark each account, by its id, from the first day on which its usage has changed.

    A buyer is marked with the seller where the service has a spending commitment, since the seller's usage counts.
    """
    marks = set(since.items())
    sold = Tenure.objects.filter(account__among=since, ends_on__isnull=False, service__terms__commitment__isnull=False)
    for seller, service, sold_on in set(sold.values_list("account", "service", "ends_on")):
        if sold_on and since[seller] < sold_on:
            buyers = Tenure.objects.filter(service=service, starts_on__gte=sold_on).exclude(account=seller)
            marks.update((buyer, since[seller]) for buyer in buyers.values_list("account", flat=True))
    rows = [(account, day, cause, True) for account, day in sorted(marks)]
    bulk.insert(BillingMark, ["account", "since", "cause", "in_arrears"], rows)
