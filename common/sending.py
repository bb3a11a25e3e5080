"""Claims, tries and retries what is to be sent, so that a failed send or a lost worker loses nothing."""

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
    """Trying again is of no use until someone has mended the address."""


def attempts(rows: QuerySet[R], send: Callable[[R], bool], *, patience: int) -> Iterator[R]:
    """Tries each row whose time has come, and yields it. `send` returns False if there is no longer any need.

    It stops after `patience` OSErrors in a row, so that a server that is down or hangs cannot tie up every worker.
    """
    due = rows.filter(status=Outgoing.Status.PENDING, next_attempt_at__lte=timezone.now())
    failing = 0
    for pk in list(due.order_by("attempts", "pk").values_list("pk", flat=True)):
        # Moving the next attempt ahead claims the row. If this worker dies, the lease runs out.
        if due.filter(pk=pk).update(next_attempt_at=timezone.now() + LEASE):
            row = rows.get(pk=pk)
            failing = failing + 1 if isinstance(_attempt(row, send), OSError) else 0
            yield row
            if failing == patience:
                return


def _attempt(row: R, send: Callable[[R], bool]) -> Exception | None:
    row.attempts += 1
    try:
        sent = send(row)
    except Exception as error:  # One failure must not hold up the rest.
        logger.warning("%s %s failed on attempt %d: %r", type(row).__name__, row.pk, row.attempts, error)
        row.last_error = f"{type(error).__name__}: {error}"
        row.next_attempt_at = timezone.now() + min(timedelta(minutes=2 ** min(row.attempts, 10)), LONGEST_WAIT)
        row.status = Outgoing.Status.FAILED if isinstance(error, Undeliverable) else row.status
        row.save()
        return error
    row.last_error = ""
    row.status = Outgoing.Status.SENT if sent else Outgoing.Status.CANCELLED
    row.sent_at = timezone.now() if sent else None
    row.save()
    return None


def retry_now(rows: QuerySet[R]) -> int:
    return rows.exclude(last_error="").update(status=Outgoing.Status.PENDING, next_attempt_at=timezone.now())
