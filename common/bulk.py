"""Writing many rows at once: COPY on PostgreSQL, executemany on SQLite."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection, connections, models
from django.utils import timezone
from simple_history.utils import get_history_model_for_model

from common.history import Audit

T = TypeVar("T")
M = TypeVar("M", bound=models.Model)


def chunks(things: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(things)
    while chunk := list(islice(iterator, size)):
        yield chunk


def insert(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows that hold a value for each of `names`. Field defaults and `save()` do not apply."""
    database = connections["default"]
    by_name = {field.name: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in names]
    quote = database.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    postgres = database.vendor == "postgresql"
    # The drivers take other types as they are, and preparing every cell would triple the cost.
    awkward = (models.JSONField,) if postgres else (models.JSONField, models.DateTimeField, models.UUIDField)
    special = [(index, field) for index, field in enumerate(fields) if isinstance(field, awkward)]

    def prepare(row: Sequence[Any]) -> Sequence[Any]:
        cells = list(row)
        for index, field in special:
            cells[index] = field.get_db_prep_save(cells[index], database)
        return cells

    prepared = map(prepare, rows) if special else rows
    with database.cursor() as cursor:
        if postgres:
            with database.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN BINARY") as copy:
                copy.set_types([str(field.db_type(database)).partition("(")[0] for field in fields])
                for row in prepared:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", list(prepared))


def save_new(model: type[M], records: Iterable[M]) -> None:
    """Like `bulk_create`, but several times quicker. Ids are not read back."""
    fields = [field for field in model._meta.concrete_fields if not isinstance(field, models.AutoField)]
    insert(model, [field.name for field in fields], map(attrgetter(*(field.attname for field in fields)), records))


def create(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]], audit: Audit | None = None
) -> list[int]:
    """Insert rows and return their ids. With an audit, each row gets its history entry too."""
    ids = reserve_ids(model, len(rows)) if rows else []
    if ids:
        keyed = [(pk, *row) for pk, row in zip(ids, rows, strict=True)]
        insert(model, ["id", *names], keyed)
        if audit:
            entry = (timezone.now(), "+", audit.user_id, audit.reason)
            insert(
                get_history_model_for_model(model),
                ["id", *names, "history_date", "history_type", "history_user", "history_change_reason"],
                ((*row, *entry) for row in keyed),
            )
    return ids


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(s) FROM CAST(pg_get_serial_sequence(%s, 'id') AS regclass) s, generate_series(1, %s)",
                [table, count],
            )
            return [pk for (pk,) in cursor.fetchall()]
        # The open transaction holds SQLite's only write lock, so nobody else can take these.
        assert connection.in_atomic_block
        cursor.execute("SELECT COALESCE(MAX(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone()
        return list(range(last + 1, last + 1 + count))
