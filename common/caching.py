from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache
from redis import RedisError

T = TypeVar("T")


def cached(key: str, seconds: int, work_out: Callable[[], T]) -> T:
    """While Redis is down, a page is slower and still works."""
    try:
        return cast(T, cache.get_or_set(key, work_out, seconds))
    except RedisError:
        return work_out()
