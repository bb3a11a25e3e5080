import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from celery import Task, shared_task
from django.db import DatabaseError, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from common.models import JobStatus

logger = logging.getLogger(__name__)


def nudge(start: Callable[[], object]) -> None:
    """Call a task's `delay` after the commit. The work is in the database, so a lost nudge only delays it."""

    def send() -> None:
        try:
            start()
        except OperationalError as error:
            logger.warning("The queue is unreachable, so the work waits for the next sweep: %s", error)

    transaction.on_commit(send)


@contextmanager
def recorded(name: str) -> Iterator[None]:
    """Keeps a scheduled job's last success and failure, for the Jobs page. A command has its task's name."""
    began = time.monotonic()
    try:
        yield
    except Exception as error:
        with suppress(DatabaseError):  # The database may be what failed.
            _record(name, failed_at=timezone.now(), error=f"{type(error).__name__}: {error}")
        raise
    _record(name, succeeded_at=timezone.now())
    logger.info("Finished %s", name, extra={"facts": {"job": name, "seconds": round(time.monotonic() - began, 3)}})


def scheduled(job: Callable[[], None]) -> "Task[[], None]":
    """A task that beat starts."""
    return shared_task(recorded(job.__name__)(job))


def _record(name: str, **outcome: object) -> None:
    JobStatus.objects.bulk_create(
        [JobStatus(name=name, **outcome)], update_conflicts=True, unique_fields=["name"], update_fields=list(outcome)
    )
