"""Importing customer accounts. A known account is brought up to date from the columns that the file has."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from accounts import locks
from accounts.assigned_codes import CodeAssigner
from accounts.columns import COLUMNS, NAME_PARTS, tidy_tags
from accounts.models import Account
from accounts.queries import ids_by_code
from common import bulk
from common.history import Audit
from common.leading_zeros import stored_twins, twin_cause
from common.tables.importer import Expected, Importer, Summary
from common.tables.reader import Row, Table
from common.words import counted, listed

__all__ = ["ACCOUNTS", "COLUMNS", "FIELDS", "tidy_tags"]

# The Account field that each column fills.
FIELDS = {column.name: column.name for column in COLUMNS} | {"account": "code", "class": "customer_class"}
_DEFAULTS = {column.name: column.default for column in COLUMNS}
_MOST_CODES_SHOWN = 100


class _AccountImporter(Importer):
    def expects(self, options: Mapping[str, Any]) -> Expected:
        """Return the columns with no defaults, so that a blank shows as None, and as the options relax them."""
        columns = []
        for column in self.columns:
            changes: dict[str, Any] = {"default": None}
            if options.get("keep_blank") and column.name != "account":
                changes["may_be_blank"] = True
            if options.get("assign_codes"):  # Such a list is another system's, whatever it calls its columns.
                changes |= {"cautious": False, "required": column.required and column.name != "account"}
            columns.append(replace(column, **changes))
        return Expected(self.name, columns)


def _load(table: Table, audit: Audit, keep_blank: bool = False, assign_codes: bool = False) -> Summary:
    counts = Counter({"accounts added": 0, "updated": 0, "unchanged": 0})
    resets: Counter[str] = Counter()
    lines = table.last_lines("account")
    twins = stored_twins(Account.objects.all(), lines)
    assigner = CodeAssigner(reserved=lines) if assign_codes else None
    # Lock them all at once, in the order that bill runs take them, so that the two cannot deadlock.
    # Where codes are assigned, any account may turn out to be in the list.
    locks.lock(list(Account.objects.values_list("pk", flat=True)) if assigner else ids_by_code(lines).values())
    for rows in bulk.chunks(_distinct_rows(table, assigner, keep_blank), 2000):
        codes = [row["account"] for row in rows]
        known = {account.code: account for account in Account.objects.filter(code__among=codes)}
        new, changed = [], []
        for row in rows:
            account = known.get(row["account"])
            if row["account"] in twins:
                table.complain(row, "account", twin_cause(row["account"], twins[row["account"]]))
            elif account is None:
                if _has_values(table, row, "name", "email"):
                    new.append(_with_defaults(row))
            elif (keep_blank or _has_values(table, row, "name")) and _update(account, row, table, keep_blank, resets):
                changed.append(account)
        bulk.create(Account, list(FIELDS.values()), new, audit)
        for account in changed:
            account.save_by(audit)
        counts.update({"accounts added": len(new), "updated": len(changed), "unchanged": len(known) - len(changed)})
    table.raise_problems()
    if assigner:
        assigner.finish()
    return _summary(counts, resets, assigner.assigned if assigner else {})


def _distinct_rows(table: Table, assigner: CodeAssigner | None, keep_blank: bool) -> Iterator[Row]:
    """Yield the first sound row of each account, with its name and code. A later one with other values is a problem."""
    # Each account's first line and a hash of its values, since a long file's rows would fill the memory.
    seen: dict[str, tuple[int, int]] = {}
    for row in table:
        if not row.sound:
            continue
        row.values["name"] = row["name"] or _name_from_parts(row)
        has_code = row["account"] is not None
        if not has_code and not (assigner and _assign_code(table, row, assigner)):
            continue
        digest = hash(tuple([row[name] for name in FIELDS] if keep_blank else _with_defaults(row)))
        first_line, first_digest = seen.setdefault(row["account"], (row.line, digest))
        if row.line == first_line:
            yield row
        elif digest != first_digest:
            who = row["account"] if has_code else row["name"]
            table.complain(row, "account", f"{who} is also on line {first_line}, with other values.")
        elif not has_code:
            table.warn(row, "name", f"Line {first_line} has the same name and email, so the two are one account.")


def _name_from_parts(row: Row) -> str | None:
    person = " ".join(filter(None, (row.values.get("first_name"), row.values.get("last_name"))))
    return row.values.get("company") or person or row.values.get("contact")


def _assign_code(table: Table, row: Row, assigner: CodeAssigner) -> bool:
    """Give a row its account's code, and return whether that could be done."""
    if not _has_values(table, row, "name", "email"):
        return False
    try:
        code = row.values["account"] = assigner.code_for(row["name"], row["email"])
    except ValueError as error:
        table.complain(row, "account", str(error))
        return False
    if code in assigner.assigned and (other := assigner.lookalike(row["name"], row["email"])):
        table.warn(row, "name", f"{row['name']} gets the new account {code}, though {other} has that name or email.")
    return True


def _has_values(table: Table, row: Row, *names: str) -> bool:
    """Return whether none of these cells is blank, and complain of any that is."""
    blank = [name for name in names if row[name] is None]
    for name in blank:
        table.complain(row, name, "A value is required.")
    return not blank


def _with_defaults(row: Row) -> list[Any]:
    return [_DEFAULTS[name] if row[name] is None else row[name] for name in FIELDS]


def _update(account: Account, row: Row, table: Table, keep_blank: bool, resets: Counter[str]) -> bool:
    """Copy the columns that the file has on to the account, without saving it. Return whether any differed.

    Each value that a blank resets gets a warning, and is counted in `resets` under its column.
    """
    differed = False
    for (name, field), value in zip(FIELDS.items(), _with_defaults(row), strict=True):
        stored, is_blank = getattr(account, field), row[name] is None
        if value == stored or (is_blank and (keep_blank or not table.has(name))):
            continue
        if name == "cycle_day" and account.invoiced:
            cause = f"{account.code} has been invoiced with cycle day {stored}, so that cannot change."
            table.complain(row, name, cause)
        elif is_blank:
            table.warn(row, name, f"The blank resets {account.code} from {stored} to {value or 'none'}.")
            resets[name] += 1
        setattr(account, field, value)
        differed = True
    return differed


def _summary(counts: Counter[str], resets: Counter[str], assigned: dict[str, tuple[str, str]]) -> Summary:
    sentences = []
    if resets:
        sentences.append(f"Blank cells reset {counted(resets.total(), 'value')}, in {listed(resets)}.")
    if assigned:
        first, last = next(iter(assigned)), next(reversed(assigned))
        codes = f"The new code is {first}" if first == last else f"The new codes run from {first} to {last}"
        sentences.append(f"{codes}: export the accounts to see whose.")
    shown = islice(assigned.items(), _MOST_CODES_SHOWN)
    return Summary(
        counts, total=" ".join(sentences), details=[f"{code}: {name}, {email}" for code, (name, email) in shown]
    )


ACCOUNTS = _AccountImporter("accounts", [*COLUMNS, *NAME_PARTS], _load)
