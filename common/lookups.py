"""`field__among=values`, which is `__in` for thousands of ids or codes."""

import json
from collections.abc import Iterable
from typing import Any

from django.db.models import Lookup
from django.db.models.lookups import In
from django.db.models.sql import Query


class Ids:
    """Ids for `__among` that several queries share. Given a list, Django inspects every id again for each query."""

    def __init__(self, ids: Iterable[int]) -> None:
        self.as_json = json.dumps(list(ids))


class Among(Lookup[Any]):
    """An `IN` test that sends all its values as one JSON parameter.

    With a parameter for each value, building the query costs more than running it.
    """

    lookup_name = "among"

    def get_prep_lookup(self) -> Any:
        return self.rhs if isinstance(self.rhs, Query | Ids) else list(self.rhs)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        if isinstance(self.rhs, Query):
            return compiler.compile(In(self.lhs, self.rhs))  # type: ignore[no-any-return]
        column, params = self.process_lhs(compiler, connection)
        if connection.vendor == "postgresql":
            cast = self.lhs.output_field.cast_db_type(connection).partition("(")[0]  # A length would cut values short.
            # Behind a subquery, the list leads to the index even where a growing table's statistics are stale.
            test = f"= ANY(ARRAY(SELECT value::{cast} FROM json_array_elements_text(%s)))"
        else:
            test = "IN (SELECT value FROM json_each(%s))"
        values = self.rhs.as_json if isinstance(self.rhs, Ids) else json.dumps(self.rhs)
        return f"{column} {test}", (*params, values)
