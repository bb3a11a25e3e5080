"""What undoing needs to know of each kind of import."""

from collections import Counter
from collections.abc import Collection
from typing import Protocol

from common.history import Audit
from common.models import ImportRecord
from common.words import listed

MOST_NAMED = 10


class Kind(Protocol):
    """One of the modules `services`, `usage` and `outages`."""

    def check(self, record: ImportRecord, service_ids: Collection[int]) -> list[str]:
        """Raise Refused if later work stands on the import for these services. Otherwise return any warnings."""

    def services_left(self, record: ImportRecord) -> set[int]:
        """Return the ids of the services that still have something from the import."""

    def remove(self, record: ImportRecord, service_ids: Collection[int], audit: Audit) -> Counter[str]:
        """Take away what the import stored for these services, mark their accounts, and count what was done.

        The caller holds the locks. A repeat does nothing.
        """


def some_of(names: Collection[object]) -> str:
    """List the first few names, and say how many more there are."""
    shown = list(names)[:MOST_NAMED]
    return listed(shown if len(names) == len(shown) else [*shown, f"{len(names) - len(shown):,} more"])
