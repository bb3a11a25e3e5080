"""Importing customer accounts. A known account is brought up to date from the columns that the file has."""

from collections import Counter
from collections.abc import Iterator

from accounts import locks
from accounts.models import Account
from accounts.models.account import LAST_CYCLE_DAY
from accounts.queries import ids_by_code
from common import bulk
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Row, Table


def tidy_tags(text: str) -> str:
    """Return the tags in their stored form: in lower case, sorted, each once, and separated by spaces."""
    return " ".join(sorted(set(text.lower().replace(",", " ").replace(";", " ").split())))


def _tags(cell: str, conventions: cells.Conventions) -> object:
    return cells.text(200)(tidy_tags(cell), conventions)


def _class(cell: str, conventions: cells.Conventions) -> object:
    if cell.lower() == "residential":
        cell = "residence"
    return cells.one_of(*Account.Class.values)(cell, conventions)


COLUMNS = [
    Column("account", cells.code, required=True),
    Column("name", cells.text(200), required=True),
    Column("email", cells.email, required=True),
    Column("class", _class, default=Account.Class.BUSINESS.value),
    Column("tags", _tags, default=""),
    Column("cycle_day", cells.whole(1, LAST_CYCLE_DAY), default=1),
]
# The Account field that each column fills.
FIELDS = {column.name: column.name for column in COLUMNS} | {"account": "code", "class": "customer_class"}


def _load(table: Table, audit: Audit) -> Summary:
    counts = Counter({"accounts added": 0, "updated": 0, "unchanged": 0})
    # Lock them all at once, in the order that bill runs take them, so that the two cannot deadlock.
    locks.lock(ids_by_code(table.last_lines("account")).values())
    for rows in bulk.chunks(_distinct_rows(table), 2000):
        codes = [row["account"] for row in rows]
        known = {account.code: account for account in Account.objects.filter(code__among=codes)}
        new, changed = [], []
        for row in rows:
            account = known.get(row["account"])
            if account is None:
                new.append([row[name] for name in FIELDS])
            elif _update(account, row, table):
                changed.append(account)
        bulk.create(Account, list(FIELDS.values()), new, audit)
        for account in changed:
            account.save_by(audit)
        counts.update({"accounts added": len(new), "updated": len(changed), "unchanged": len(known) - len(changed)})
    table.raise_problems()
    return Summary(counts)


def _distinct_rows(table: Table) -> Iterator[Row]:
    """Yield the first sound row of each account. A later one with other values is a problem."""
    # Each account's first line and a hash of its values, since a long file's rows would fill the memory.
    seen: dict[str, tuple[int, int]] = {}
    for row in table:
        if not row.sound:
            continue
        digest = hash(repr(row.values))
        first_line, first_digest = seen.setdefault(row["account"], (row.line, digest))
        if row.line == first_line:
            yield row
        elif digest != first_digest:
            table.complain(row, "account", f"{row['account']} is also on line {first_line}, with other values.")


def _update(account: Account, row: Row, table: Table) -> bool:
    """Copy the columns that the file has on to the account, without saving it. Return whether any differed."""
    differing = [name for name in table.positions if getattr(account, FIELDS[name]) != row[name]]
    if "cycle_day" in differing and account.invoiced:
        cause = f"{account.code} has been invoiced with cycle day {account.cycle_day}, so that cannot change."
        table.complain(row, "cycle_day", cause)
    for name in differing:
        setattr(account, FIELDS[name], row[name])
    return bool(differing)


ACCOUNTS = Importer("accounts", COLUMNS, _load)
