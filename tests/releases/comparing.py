"""Compares what a release stored and offered with what there is now. Each function yields a sentence per fault.

Additions are never faults, unless they demand something new of an old caller."""

from collections import Counter


def migration_faults(before, after):
    """Find released migrations that were edited or removed. Each argument maps paths to their text."""
    for path, text in sorted(before.items()):
        if path not in after:
            yield f"The released migration {path} is gone."
        elif after[path] != text:
            yield f"The released migration {path} was edited. Add a new migration instead."


def interface_faults(before, after):
    """Find lost and newly required items in two answers of `inside.interfaces.describe`."""
    offered = set(before["offered"])
    reported = ()
    for item in sorted(offered - set(after["offered"])):
        if not item.startswith(reported):  # The flags of a lost command, say, go without saying.
            reported += (f"{item} ", f"{item}.", f"{item}[")
            yield f"Gone: {item}"
    for item, owner in sorted(after["required"].items()):
        if owner in offered and item not in before["required"]:
            yield f"Newly required: {item}"


def table_faults(before, after, moved_data=()):
    """Find lost tables, rows, columns and values. A table maps each primary key to a row, which is a dict.

    `moved_data` names each `table` or `table.column` that a migration changes on purpose."""
    for table, old_rows in sorted(before.items()):
        if table in moved_data:
            continue
        if table not in after:
            yield f"The table {table} is gone."
            continue
        new_rows = after[table]
        if lost := [key for key in old_rows if key not in new_rows]:
            yield f"{table} lost {len(lost)} of {len(old_rows)} rows, such as row {lost[0]}."
        if kept := [key for key in old_rows if key in new_rows]:
            for column in old_rows[kept[0]]:
                if f"{table}.{column}" not in moved_data:
                    yield from _column_faults(table, column, keys=kept, old_rows=old_rows, new_rows=new_rows)


def _column_faults(table, column, *, keys, old_rows, new_rows):
    if column not in new_rows[keys[0]]:
        yield f"The column {table}.{column} is gone."
    elif changed := [key for key in keys if old_rows[key][column] != new_rows[key][column]]:
        key = changed[0]
        yield (
            f"{table}.{column} changed in {len(changed)} of {len(keys)} rows. "
            f"Row {key} had {old_rows[key][column]!r:.80} and has {new_rows[key][column]!r:.80}."
        )


def export_faults(before, after):
    """Find lost columns, and lost or changed rows. Each argument maps command lines to their rows, which are dicts."""
    for command, old_rows in before.items():
        new_rows = after.get(command, [])
        columns = list(old_rows[0])
        if new_rows and (missing := [column for column in columns if column not in new_rows[0]]):
            yield f"`{command}` lost these columns: {', '.join(missing)}."
        elif lost := _counted(old_rows, columns) - _counted(new_rows, columns):
            example = ",".join(next(iter(lost)))
            yield f"`{command}` lost or changed {lost.total()} of {len(old_rows)} rows, such as: {example}"


def _counted(rows, columns):
    return Counter(tuple(row[column] for column in columns) for row in rows)


def order_faults(before, after):
    """Find orders whose request or quote is now read with a value missing or changed."""
    for order, old in before.items():
        if order not in after:
            yield f"{order} can no longer be read."
        elif paths := list(_differences(old, after[order], "")):
            yield f"{order} is read differently at {paths[0].removeprefix('.')}."


def _differences(old, new, path):
    """Yield the path to each value of a JSON document that the new document does not have."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from _differences(value, new.get(key), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, value in enumerate(old):
            yield from _differences(value, new[index], f"{path}[{index}]")
    elif old != new:
        yield path
