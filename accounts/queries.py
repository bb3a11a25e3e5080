"""Reads of accounts that the importers share."""

from collections.abc import Collection

from accounts.models import Account
from common.leading_zeros import stored_twins, twin_cause


def ids_by_code(codes: Collection[object]) -> dict[str, int]:
    """Return the id of the account that has each code. Codes that no account has are left out."""
    return dict(Account.objects.filter(code__among=codes).values_list("code", "pk"))


def why_unknown(codes: Collection[str], advice: str = "") -> dict[str, str]:
    """Return the cause to give for each code that no account has, which may be that it has lost its leading zeros."""
    twins = stored_twins(Account.objects.all(), codes)
    causes = {}
    for code in codes:
        hint = twin_cause(code, twins[code]) if code in twins else advice
        causes[code] = f"There is no account {code}. {hint}".strip()
    return causes
