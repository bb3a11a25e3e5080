"""The record of each import."""

from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone


class ImportRecord(models.Model):
    """One file that was imported: by whom, with which options and to what effect, and whether that was undone.

    The file itself is not kept.
    """

    kind = models.CharField(max_length=40, help_text="The importer's name, such as usage.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    imported_at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(help_text="As in the history of what it changed.")
    file_name = models.TextField(blank=True)
    digest = models.CharField("SHA-256 digest", max_length=64, db_index=True)
    options = models.JSONField(default=dict)
    counts = models.JSONField(default=list, help_text="Pairs of a label and a number.")
    summary = models.TextField()
    warnings = models.JSONField(default=list)
    after_id = models.BigIntegerField(default=0, help_text="Every row that it stored has a higher id than this.")

    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    undo_reason = models.TextField(blank=True)
    undo_counts = models.JSONField(default=list, help_text="What the undo has done so far.")
    undone_at = models.DateTimeField(null=True, blank=True, help_text="When the undo finished.")

    class Meta:
        verbose_name = "import"
        ordering = ["-pk"]
        default_permissions = ("view",)
        permissions = [("undo_import", "Can undo an import")]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def status(self) -> str:
        if self.undone_at:
            return "undone"
        return "partly undone" if self.undone_by_id else "imported"

    @property
    def options_in_words(self) -> list[str]:
        return [f"{name.replace('_', ' ')}: {value}" for name, value in sorted(self.options.items())]


def stored_by_import() -> "models.ForeignKey[Any, Any]":
    """Return the field in which a row names the import that stored it.

    It has no index and no constraint, since either would slow an import of a million rows. Records are never deleted,
    and an undo finds the rows by `ImportRecord.after_id`.
    """
    return models.ForeignKey(
        ImportRecord,
        models.DO_NOTHING,
        verbose_name="import",
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        db_index=False,
        db_constraint=False,
    )
