"""Saved trials. `tariffs.trials.saved` says which of them are an offering's own at present."""

from django.db import models

from common.history import Audited
from tariffs.models.offering import Offering
from tariffs.models.revision import Revision


class SavedTrial(Audited):
    """A made-up customer of an offering, with the amounts that the customer is expected to pay."""

    offering = models.ForeignKey(Offering, models.CASCADE, related_name="trials")
    name = models.CharField(max_length=100)
    revision = models.ForeignKey(
        Revision,
        models.CASCADE,
        related_name="trials",
        null=True,
        blank=True,
        help_text="The draft that it was saved in, if any. It counts for other revisions once that is published.",
    )
    spec = models.JSONField(help_text="What is ordered and used, and the amounts expected.")
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["offering", "name", "revision"], name="trial_named_once_in_revision"),
            models.UniqueConstraint(
                fields=["offering", "name"], condition=models.Q(revision=None), name="trial_named_once_in_offering"
            ),
        ]

    def __str__(self) -> str:
        return self.name
