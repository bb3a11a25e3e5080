"""A cache that pages can do without."""

from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache
from redis import RedisError

T = TypeVar("T")


def cached(key: str, seconds: int, work_out: Callable[[], T]) -> T:
    """Return the value cached under `key`, or call `work_out` and keep its answer for `seconds`.

    While Redis is down the value is worked out every time, so a page is slower and still works.
    """
    try:
        return cast(T, cache.get_or_set(key, work_out, seconds))
    except RedisError:
        return work_out()
