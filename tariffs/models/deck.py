"""Rate decks as they are stored."""

from django.db import models

from common.permanence import Permanent


class StoredDeck(Permanent):
    """The rows of one rate deck. It has no date and no offering: a provision that names its digest gives it both."""

    digest = models.CharField(max_length=64, primary_key=True)
    prefixes = models.PositiveIntegerField(help_text="How many rows it has.")
    content = models.BinaryField(help_text="Its rows as CSV, compressed with zlib.")

    class Meta:
        verbose_name = "rate deck"
        default_permissions = ()

    def __str__(self) -> str:
        return f"Rate deck {self.digest[:12]}"
