"""Starting background jobs, and recording how they ended."""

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
    """Queue a task once the transaction commits. `start` is the task's `delay`.

    The work itself is in the database, so if the queue is down it only waits for the next scheduled run.
    """

    def send() -> None:
        try:
            start()
        except OperationalError as error:
            logger.warning("The queue is unreachable, so the work waits for the next sweep: %s", error)

    transaction.on_commit(send)


@contextmanager
def recorded(name: str) -> Iterator[None]:
    """Record whether the block succeeded or failed, under the job's name, for the Jobs page.

    A command that runs a job by hand has the same name as the job's task, so the two share a record.
    """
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
    """Make a function a Celery task for the scheduler to start, and record the outcome of each run."""
    return shared_task(recorded(job.__name__)(job))


def _record(name: str, **outcome: object) -> None:
    """Set these fields of the job's status, adding its row if there is none."""
    JobStatus.objects.bulk_create(
        [JobStatus(name=name, **outcome)], update_conflicts=True, unique_fields=["name"], update_fields=list(outcome)
    )
