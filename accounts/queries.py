"""Reads of accounts that the importers share."""

from collections.abc import Collection

from accounts.models import Account


def ids_by_code(codes: Collection[object]) -> dict[str, int]:
    """Return the id of the account that has each code. Codes that no account has are left out."""
    return dict(Account.objects.filter(code__among=codes).values_list("code", "pk"))
