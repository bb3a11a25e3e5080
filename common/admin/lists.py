"""Keeps a list quick however many records it has."""

from functools import cached_property
from typing import Any

from django.contrib.admin.utils import get_fields_from_path
from django.core.paginator import Paginator
from django.db.models import QuerySet

MOST_COUNTED = 10_000


class _Many(int):
    def __str__(self) -> str:
        return f"{int(self):,}+"


def quick_count(records: QuerySet[Any]) -> int:
    """It stops at MOST_COUNTED, and then prints with a plus sign."""
    count = records.order_by().values("pk")[: MOST_COUNTED + 1].count()
    return _Many(MOST_COUNTED) if count > MOST_COUNTED else count


class QuickPaginator(Paginator[Any]):
    @cached_property
    def count(self) -> int:
        records: Any = self.object_list
        return quick_count(records)


def by_exact_code(records: QuerySet[Any], search_fields: list[str], words: str) -> QuerySet[Any] | None:
    """If the words are the whole code of an account or service, its records, found through an index."""
    code = words.strip().upper()
    for path in search_fields if code else ():
        if path.rpartition("__")[2] == "code":
            model = get_fields_from_path(records.model, path)[-1].model
            if model._default_manager.filter(code=code).exists():
                return records.filter(pk__in=records.model._default_manager.filter(**{path: code}).values("pk"))
    return None
