"""Importing what accounts owed the old system."""

from django.utils import timezone

from accounts import locks
from accounts.queries import ids_by_code
from billing.models import OpeningBalance
from billing.receivables.balances import change_balances
from common import bulk
from common.history import Audit
from common.money import show_cents
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Table


def _load(table: Table, audit: Audit) -> Summary:
    today, rows = timezone.localdate(), [row for row in table if row.sound]
    accounts = ids_by_code({row["account"] for row in rows})
    locks.lock(accounts.values())
    stored = OpeningBalance.objects.filter(account__among=accounts.values())
    known = {pk: (cents, due_on) for pk, cents, due_on in stored.values_list("account", "amount_cents", "due_on")}
    new = []
    for row in rows:
        given = row["amount"], row["due_on"]
        if not (pk := accounts.get(row["account"])):
            table.complain(row, "account", f"There is no account {row['account']}.")
        elif (first := known.setdefault(pk, given)) is given:
            new.append((pk, *given, today, audit.user_id))
        elif first != given:
            cause = f"{row['account']} already opens with {show_cents(first[0])}, due {first[1]}. Use an adjustment."
            table.complain(row, "amount", cause)
    table.raise_problems()
    bulk.insert(OpeningBalance, ["account", "amount_cents", "due_on", "day", "created_by"], new)
    change_balances(changes := {pk: cents for pk, cents, *_ in new}, today)
    total = f"They come to {show_cents(sum(changes.values()))}."
    return Summary({"balances added": len(new), "already known": len(rows) - len(new)}, total=total)


BALANCES = Importer(
    "balances",
    [
        Column("account", cells.code, required=True),
        Column("amount", cells.cents, required=True, aliases=("balance",)),
        Column("due_on", cells.day, required=True, aliases=("due", "due_date")),
    ],
    _load,
)
