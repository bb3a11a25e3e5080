"""The lock that makes changes to one account take turns."""

from collections.abc import Iterable

from accounts.models import Account


def lock(account_ids: Iterable[int]) -> None:
    """Lock the accounts until the transaction ends, so that other orders, payments and bill runs for them wait.

    They are taken in the order of their ids, so that two callers cannot deadlock.
    """
    accounts = Account.objects.filter(pk__among=set(account_ids)).order_by("pk")
    list(accounts.select_for_update(no_key=True).values_list("pk"))
