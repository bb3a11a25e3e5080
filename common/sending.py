"""The retry loop behind emails and webhooks. A failed send or a lost worker loses nothing."""

import logging
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import TypeVar

from django.db.models import QuerySet
from django.utils import timezone

from common.models import Outgoing

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=10)
LONGEST_WAIT = timedelta(hours=4)

R = TypeVar("R", bound=Outgoing)


class Undeliverable(Exception):
    """The address was refused for good, so trying again is of no use until someone has mended it."""


def attempts(rows: QuerySet[R], send: Callable[[R], bool], *, patience: int) -> Iterator[R]:
    """Try to send each row whose time has come, and yield it with its outcome saved.

    `send` returns False if the row is no longer needed. The loop stops after `patience` OSErrors in a row, so that a
    server that is down or hangs cannot tie up every worker.
    """
    due = rows.filter(status=Outgoing.Status.PENDING, next_attempt_at__lte=timezone.now())
    failures_in_a_row = 0
    for pk in list(due.order_by("attempts", "pk").values_list("pk", flat=True)):
        # Moving the next attempt ahead claims the row. If this worker dies, the lease runs out.
        claimed = due.filter(pk=pk).update(next_attempt_at=timezone.now() + LEASE)
        if not claimed:
            continue
        row = rows.get(pk=pk)
        error = _attempt(row, send)
        if isinstance(error, OSError):
            failures_in_a_row += 1
        else:
            failures_in_a_row = 0
        yield row
        if failures_in_a_row == patience:
            return


def _attempt(row: R, send: Callable[[R], bool]) -> Exception | None:
    """Try to send one row, and save the outcome on it. Return the error, if there was one."""
    row.attempts += 1
    try:
        sent = send(row)
    except Exception as error:  # One failure must not hold up the rest.
        logger.warning("%s %s failed on attempt %d: %r", type(row).__name__, row.pk, row.attempts, error)
        row.last_error = f"{type(error).__name__}: {error}"
        row.next_attempt_at = timezone.now() + _wait_after(row.attempts)
        if isinstance(error, Undeliverable):
            row.status = Outgoing.Status.FAILED
        row.save()
        return error
    row.last_error = ""
    row.status = Outgoing.Status.SENT if sent else Outgoing.Status.CANCELLED
    row.sent_at = timezone.now() if sent else None
    row.save()
    return None


def _wait_after(failures: int) -> timedelta:
    """Return how long to wait for the next attempt: two minutes at first, doubling up to LONGEST_WAIT."""
    doublings = min(failures, 10)  # Without a cap, a long outage would overflow the timedelta.
    return min(timedelta(minutes=2**doublings), LONGEST_WAIT)


def retry_now(rows: QuerySet[R]) -> int:
    """Make the rows whose last attempt failed due at once, and return how many there are."""
    return rows.exclude(last_error="").update(status=Outgoing.Status.PENDING, next_attempt_at=timezone.now())
