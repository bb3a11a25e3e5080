"""An item's prices as the grid shows them, and the rows that typing in its cells gives. It makes no query.

A stored row holds all four amounts for one term. The grid shows an amount that the terms share only once, under
"any term", and a term's own cell only where it differs. So a blank cell means "as for any term".
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from tariffs.catalog import AMOUNTS, Rate

# The amount that makes each kind of element what it is.
MAIN_AMOUNT = {"item": "monthly", "charge": "nonrecurring_first", "usage": "per_use"}

# Cells by their term and amount. A term of None is any term, and a value of None is a blank cell.
Cells = Mapping[tuple[int | None, str], Decimal | None]


@dataclass(frozen=True)
class ItemPrices:
    """The rows of one element or variant, by term. `kind` is the kind of the element."""

    kind: str
    rows: Mapping[int | None, Rate]

    def charged(self, term: int | None, amount: str) -> Decimal | None:
        """Return the amount that holds on a term."""
        if term is None:
            return self.shown(None, amount)
        return getattr(self.rows.get(term) or self.rows.get(None), amount, None)

    def shown(self, term: int | None, amount: str) -> Decimal | None:
        """Return what a cell shows."""
        shared = self._shared(amount)
        if term is None:
            return shared
        own = getattr(self.rows.get(term), amount, None)
        return None if own == shared else own

    def _shared(self, amount: str) -> Decimal | None:
        if None in self.rows:
            shared: Decimal | None = getattr(self.rows[None], amount)
            return shared
        # The main amount stays under each term, where it shows which terms are priced.
        values = {getattr(rate, amount) for rate in self.rows.values()}
        return values.pop() if len(values) == 1 and amount != MAIN_AMOUNT[self.kind] else None

    def changes(self, typed: Cells) -> dict[int | None, dict[str, Any] | None]:
        """Return by term the fields to write so that the typed cells hold. None ends a row."""
        changes: dict[int | None, dict[str, Any] | None] = {}
        terms = sorted({term for term in [*self.rows, *(term for term, _ in typed)] if term is not None})
        has_term_rows = False
        for term in terms:
            is_blank = all(value is None for value in self._column(term, typed).values())
            if is_blank and any(typed_term == term for typed_term, _ in typed):
                if term in self.rows:
                    changes[term] = None
                continue
            has_term_rows = True
            if fields := self._term_row(term, typed):
                changes[term] = fields

        shared = self._column(None, typed)
        if None in self.rows:
            if fields := {amount: value for (term, amount), value in typed.items() if term is None}:
                changes[None] = None if all(value is None for value in shared.values()) else fields
        elif any(value is not None for value in shared.values()):
            # A shared lesser amount alone needs no row of its own, unless no term's row can hold it.
            is_held = has_term_rows or bool(self.rows)
            if shared[MAIN_AMOUNT[self.kind]] is not None or not is_held:
                changes[None] = shared
        return changes

    def idle_amounts(self, typed: Cells) -> list[str]:
        """Return the amounts that were typed for any term and that no row would hold, since each term has its own."""
        written = [field for fields in self.changes(typed).values() if fields for field in fields.items()]
        shared = [(amount, value) for (term, amount), value in typed.items() if term is None and value is not None]
        return [amount for amount, value in shared if (amount, value) not in written]

    def _column(self, term: int | None, typed: Cells) -> dict[str, Any]:
        """Return a term's cells by amount, as they stand after the typing."""
        return {amount: typed.get((term, amount), self.shown(term, amount)) for amount in AMOUNTS}

    def _term_row(self, term: int, typed: Cells) -> dict[str, Any]:
        """Return the fields to write in one term's row: all of a new row's, and those that change in a stored one."""
        own, shared = self._column(term, typed), self._column(None, typed)
        wanted = {amount: shared[amount] if own[amount] is None else own[amount] for amount in AMOUNTS}
        if term not in self.rows:
            for_any = self.rows.get(None)
            return wanted | {name: getattr(for_any, name, "") for name in ("usoc", "paragraph", "note")}
        fields = {}
        for amount in AMOUNTS:
            follows_shared = getattr(self.rows[term], amount) == self._shared(amount)
            if (term, amount) in typed or ((None, amount) in typed and follows_shared):
                fields[amount] = wanted[amount]
        return fields
