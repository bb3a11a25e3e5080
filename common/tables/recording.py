"""Keeps the record of an import, and finds earlier imports of the same file."""

import hashlib
from collections.abc import Mapping
from typing import IO, Any

from django.db.models import Max, Model
from django.utils import timezone

from common.history import Audit
from common.models import ImportRecord
from common.words import long_date

MOST_WARNINGS_KEPT = 200


def digest_of(file: IO[bytes]) -> str:
    """Return the SHA-256 digest of a whole file, and leave the file where it was."""
    position = file.tell()
    file.seek(0)
    digest = hashlib.sha256()
    while block := file.read(1 << 20):
        digest.update(block)
    file.seek(position)
    return digest.hexdigest()


def begin(
    kind: str, file_name: str, digest: str, options: Mapping[str, Any], audit: Audit, model: type[Model] | None
) -> ImportRecord:
    """Store the record of an import that is about to load, so that its rows of `model` can name it."""
    return ImportRecord.objects.create(
        kind=kind,
        user_id=audit.user_id,
        reason=audit.reason,
        file_name=file_name,
        digest=digest,
        options={name: _as_text(value) for name, value in options.items() if value},
        after_id=model._base_manager.aggregate(last=Max("pk", default=0))["last"] if model else 0,
    )


def _as_text(option: object) -> str:
    if option is True:
        return "yes"
    if isinstance(option, Mapping):
        return ", ".join(f"{name}={value}" for name, value in option.items())
    if isinstance(option, list | tuple):
        return ", ".join(map(str, option))
    return str(option)


def finish(record: ImportRecord, counts: Mapping[str, int], summary: str, warnings: list[str]) -> None:
    """Add to a record what the import did."""
    record.counts = list(counts.items())  # As pairs, since PostgreSQL would sort an object's keys.
    record.summary = summary
    record.warnings = warnings[:MOST_WARNINGS_KEPT]
    if len(warnings) > MOST_WARNINGS_KEPT:
        record.warnings.append(f"{len(warnings) - MOST_WARNINGS_KEPT:,} more notes were not kept.")
    record.save()


def earlier_imports(kind: str, digest: str) -> list[str]:
    """Return a warning if this very file has been imported before, and otherwise nothing."""
    record = ImportRecord.objects.filter(kind=kind, digest=digest).select_related("user").first()
    if not record:
        return []
    when = long_date(timezone.localdate(record.imported_at))
    undone = ", which was undone" if record.undone_at else ""
    return [f"The same file was imported on {when} by {record.user}, as import {record.pk}{undone}."]


def unfinished_undos(kind: str) -> list[str]:
    """Return a warning for each undo of this kind of import that has begun and not finished."""
    unfinished = ImportRecord.objects.filter(kind=kind, undone_by__isnull=False, undone_at=None)
    return [
        f"{record} is only partly undone, so its remaining rows count as already known. "
        "If this file mends it, finish the undo and import the file again."
        for record in unfinished.only("pk")
    ]
