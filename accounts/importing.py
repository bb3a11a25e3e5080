"""Importing customer accounts. A known account is brought up to date from the columns that the file has."""

from accounts.models import Account
from accounts.models.account import LAST_CYCLE_DAY
from common import bulk
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Row, Table


def tidy_tags(text: str) -> str:
    return " ".join(sorted(set(text.lower().replace(",", " ").replace(";", " ").split())))


def _tags(cell: str, conventions: cells.Conventions) -> object:
    return cells.text(200)(tidy_tags(cell), conventions)


COLUMNS = [
    Column("account", cells.code, required=True),
    Column("name", cells.text(200), required=True),
    Column("email", cells.email, required=True),
    Column("class", cells.one_of(*Account.Class.values), default=Account.Class.BUSINESS.value),
    Column("tags", _tags, default=""),
    Column("cycle_day", cells.whole(1, LAST_CYCLE_DAY), default=1),
]
_FIELDS = {column.name: column.name for column in COLUMNS} | {"account": "code", "class": "customer_class"}


def _load(table: Table, audit: Audit) -> Summary:
    rows = _distinct_rows(table)
    new: list[Row] = []
    changed: list[Account] = []
    for codes in bulk.chunks(rows, 500):
        known = Account.objects.select_for_update().order_by("pk").in_bulk(codes, field_name="code")
        new += [rows[code] for code in codes if code not in known]
        changed += [account for code, account in known.items() if _update(account, rows[code], table)]
    table.raise_problems()
    bulk.create(Account, list(_FIELDS.values()), [[row[name] for name in _FIELDS] for row in new], audit)
    for account in changed:
        account.save_by(audit)
    unchanged = len(rows) - len(new) - len(changed)
    return Summary({"accounts added": len(new), "updated": len(changed), "unchanged": unchanged})


def _distinct_rows(table: Table) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in table:
        if row.sound and (first := rows.setdefault(row["account"], row)).values != row.values:
            table.complain(row, "account", f"{row['account']} is also on line {first.line}, with other values.")
    return rows


def _update(account: Account, row: Row, table: Table) -> bool:
    differing = [name for name in table.positions if getattr(account, _FIELDS[name]) != row[name]]
    if "cycle_day" in differing and account.invoiced:
        cause = f"{account.code} has been invoiced with cycle day {account.cycle_day}, so that cannot change."
        table.complain(row, "cycle_day", cause)
    for name in differing:
        setattr(account, _FIELDS[name], row[name])
    return bool(differing)


ACCOUNTS = Importer("accounts", COLUMNS, _load)
