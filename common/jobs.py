import logging
from collections.abc import Callable

from django.db import transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)


def nudge(start: Callable[[], object]) -> None:
    """Call a task's `delay` after the commit. The work is in the database, so a lost nudge only delays it."""

    def send() -> None:
        try:
            start()
        except OperationalError as error:
            logger.warning("The queue is unreachable, so the work waits for the next sweep: %s", error)

    transaction.on_commit(send)
