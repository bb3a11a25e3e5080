"""What the commands and the upload pages know of an importer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any

from django.db import transaction

from common.history import Audit
from common.models import Counter
from common.tables.problems import Findings
from common.tables.reader import Column, Table


@dataclass(frozen=True)
class Summary:
    """What an import did, as counts under labels such as "accounts added"."""

    counts: dict[str, int]
    warnings: Sequence[str] = ()
    outcome: str = ""
    details: Sequence[str] = ()
    """What changes, for a preview."""
    total: str = ""
    """A sentence about the money in it, to check against its source."""

    def __str__(self) -> str:
        counts = "; ".join(f"{label}: {count:,}" for label, count in self.counts.items())
        sentences = [f"{counts[:1].upper()}{counts[1:]}.", self.total, self.outcome]
        return " ".join(sentence for sentence in sentences if sentence)


@dataclass(frozen=True)
class Importer:
    """One kind of import: its name, its file's columns, and the function that stores the rows."""

    name: str
    columns: Sequence[Column]
    load: Callable[..., Summary]
    """Takes the table, an audit and the importer's own options. An error that it raises undoes what it wrote."""

    def open(self, file: IO[bytes], day_first: bool, options: dict[str, Any]) -> Findings:
        """Return the file as `load` will get it. A subclass overrides this to read something other than a table."""
        return Table(file, self.columns, day_first=day_first)

    def run(
        self, file: IO[bytes], audit: Audit, *, dry_run: bool = False, day_first: bool = False, **options: Any
    ) -> Summary:
        """Import the file in one transaction. A dry run does all the same work, and then rolls it back."""
        table = self.open(file, day_first, options)
        with transaction.atomic():
            # Holding the counter makes two imports of one kind take turns, so the second sees the first's rows.
            Counter.take(f"import {self.name}", 1)
            summary = self.load(table, audit, **options)
            transaction.set_rollback(dry_run)
        return replace(
            summary, warnings=[*table.warnings, *summary.warnings], outcome="" if dry_run else summary.outcome
        )
