"""Importing the installed base: a row for each item of each service."""

from collections import Counter
from datetime import date

from common.history import Audit
from common.tables.importer import Importer, Summary
from common.tables.reader import Table
from orders.importing import checking, reading, storing
from tariffs import snapshot


def _load(table: Table, audit: Audit, bill_from: date) -> Summary:
    catalog = snapshot.current()
    counts = Counter({"services added": 0, "items added": 0, "already known": 0})
    unstored_numbers: dict[str, str] = {}
    for drafts in reading.read(table, catalog, bill_from):
        new = checking.without_known(table, catalog, drafts)
        for draft in new:
            checking.check(table, draft)
        checking.check_numbers(table, new, unstored_numbers)
        if not table.problems:
            storing.store(new, audit)
            unstored_numbers.clear()
        counts["services added"] += len(new)
        counts["items added"] += sum(len(draft.rows) for draft in new)
        counts["already known"] += len(drafts) - len(new)
    table.raise_problems()
    return Summary(counts)


SERVICES = Importer("services", reading.COLUMNS, _load)
