from collections.abc import Iterable

from accounts.models import Account


def lock(account_ids: Iterable[int]) -> None:
    """Until the transaction ends, other orders, payments and bill runs for these accounts wait."""
    accounts = Account.objects.filter(pk__among=set(account_ids)).order_by("pk")
    list(accounts.select_for_update(no_key=True).values_list("pk"))
