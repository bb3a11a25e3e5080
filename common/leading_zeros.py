"""Noticing a code that a spreadsheet has taken for a number, so that 00123 has become 123."""

import re
from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

_NUMBER = re.compile(r"(\d+)(\.0)?")


def without_zeros(code: str) -> str:
    """Return a code as a spreadsheet would leave it: 00123 and 123.0 are both 123."""
    number = _NUMBER.fullmatch(code)
    return (number[1].lstrip("0") or "0") if number else code


def stored_twins(stored: QuerySet[Any], codes: Collection[object], field: str = "code") -> dict[str, str]:
    """Return, for each of a file's codes that is not stored, a stored one that differs only in its leading zeros.

    If the file has both, it has not lost its zeros and they are two codes, so they are left out.
    """
    numeric = {code for code in codes if isinstance(code, str) and _NUMBER.fullmatch(code)}
    if not numeric:
        return {}
    stripped = {without_zeros(code) for code in numeric if code.startswith("0") or "." in code}
    padded = stored.filter(**{f"{field}__startswith": "0"}).values_list(field, flat=True)
    plain = stored.filter(**{f"{field}__among": stripped}).values_list(field, flat=True)
    others = {without_zeros(code): code for code in (*padded, *plain) if code not in numeric}
    twins = {code: others[without_zeros(code)] for code in numeric if without_zeros(code) in others}
    known = set(stored.filter(**{f"{field}__among": list(twins)}).values_list(field, flat=True))
    return {code: twin for code, twin in twins.items() if code not in known}


def twin_cause(code: str, twin: str) -> str:
    """Return why a code is refused, given the stored one that it may stand for."""
    if "." in code:
        return f"{code} looks like {twin}, saved as a number. Write it as {twin}."
    if len(code) < len(twin):
        return f"{code} looks like {twin} without its leading zeros. Format the column as text, and put them back."
    return f"{code} looks like {twin}, which was stored without its leading zeros. Write it as {twin}."
