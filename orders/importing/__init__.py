"""Importing the installed base: a row for each item of each service."""

from datetime import date

from common.history import Audit
from common.tables.importer import Importer, Summary
from common.tables.reader import Table
from orders.importing import checking, reading, storing
from tariffs import snapshot


def _load(table: Table, audit: Audit, bill_from: date) -> Summary:
    catalog = snapshot.current()
    drafts = reading.read(table, catalog, bill_from)
    new = checking.without_known(table, catalog, drafts)
    for draft in new:
        checking.check(table, draft)
    checking.check_numbers(table, new)
    table.raise_problems()
    storing.store(new, audit)
    items = sum(len(draft.rows) for draft in new)
    return Summary({"services added": len(new), "items added": items, "already known": len(drafts) - len(new)})


SERVICES = Importer("services", reading.COLUMNS, _load)
