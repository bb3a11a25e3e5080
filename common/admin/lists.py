"""Counting and searching that keep an admin list quick however many records it has."""

from functools import cached_property
from typing import Any

from django.contrib.admin.utils import get_fields_from_path
from django.core.paginator import Paginator
from django.db.models import QuerySet

MOST_COUNTED = 10_000


class _Many(int):
    """A count that was cut short. It prints with a plus sign, as `10,000+`."""

    def __str__(self) -> str:
        return f"{int(self):,}+"


def quick_count(records: QuerySet[Any]) -> int:
    """Count the records, up to MOST_COUNTED. If there are more, the number prints with a plus sign."""
    count = records.order_by().values("pk")[: MOST_COUNTED + 1].count()
    return _Many(MOST_COUNTED) if count > MOST_COUNTED else count


class QuickPaginator(Paginator[Any]):
    """A paginator that stops counting at MOST_COUNTED."""

    @cached_property
    def count(self) -> int:
        records: Any = self.object_list
        return quick_count(records)


def by_exact_code(records: QuerySet[Any], search_fields: list[str], words: str) -> QuerySet[Any] | None:
    """Return the records that have exactly this code, number or reference in one of `search_fields`.

    Return None, for the usual search to take over, unless the words are a whole code, such as an account's.
    """
    words = words.strip()
    if not words:
        return None
    all_records = records.model._default_manager.order_by()
    matches = []
    is_a_code = False
    for search_field in search_fields:
        path = search_field.removeprefix("=").removesuffix("__exact")
        field = get_fields_from_path(records.model, path)[-1]
        if field.name == "code":
            is_a_code = is_a_code or field.model._default_manager.filter(code=words.upper()).exists()
            matches.append(all_records.filter(**{path: words.upper()}).values("pk"))
        elif field.name == "reference" or (field.name in ("id", "number") and words.isdecimal()):
            matches.append(all_records.filter(**{path: words}).values("pk"))
    if not is_a_code:
        return None
    first, *others = matches
    return records.filter(pk__in=first.union(*others))
