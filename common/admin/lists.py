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
    """If the words are the whole code of an account or service: whatever has exactly that code, number or reference."""
    words, every, matches, is_a_code = words.strip(), records.model._default_manager.order_by(), [], False
    for path in (name.removeprefix("=").removesuffix("__exact") for name in search_fields if words):
        field = get_fields_from_path(records.model, path)[-1]
        if field.name == "code":
            is_a_code = is_a_code or field.model._default_manager.filter(code=words.upper()).exists()
            matches.append(every.filter(**{path: words.upper()}).values("pk"))
        elif field.name == "reference" or (field.name in ("id", "number") and words.isdecimal()):
            matches.append(every.filter(**{path: words}).values("pk"))
    return records.filter(pk__in=matches[0].union(*matches[1:])) if is_a_code else None
