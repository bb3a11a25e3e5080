"""The row that tells each process whether its cached catalog is still current."""

import uuid
from datetime import datetime, timedelta

from django.db import models, transaction
from django.utils import timezone


class Edition(models.Model):
    """One row that names the present state of the catalog. Its lock makes publishers take turns."""

    token = models.UUIDField(default=uuid.uuid4, help_text="Never reused, even after a rollback or a restore.")
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.token)

    @classmethod
    def lock(cls) -> "Edition":
        """Lock the row until the transaction ends, and return it."""
        edition, _ = cls.objects.select_for_update().get_or_create(pk=1)
        return edition

    @classmethod
    @transaction.atomic
    def advance(cls) -> datetime:
        """Replace the token, which outdates every cached snapshot, and return the time of the change.

        That time is later than any before, whatever the clock says.
        """
        edition = cls.lock()
        edition.token = uuid.uuid4()
        edition.changed_at = max(timezone.now(), edition.changed_at + timedelta(microseconds=1))
        edition.save()
        return edition.changed_at
