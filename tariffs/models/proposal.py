from django.db import models

from tariffs.models.offering import Offering
from tariffs.models.revision import Revision


class Proposal(models.Model):
    """A bundled price or provision as `load_guidebooks` put it in a draft.

    It stays whatever staff do with the draft, so that the same change is not proposed twice.
    """

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="proposals")
    offering = models.ForeignKey(Offering, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200, help_text="Which price or provision it is.")
    printed_on = models.DateField(help_text="The day from which the guidebook has this version.")
    content = models.JSONField(default=dict, help_text="Empty if the guidebook no longer has the row.")
    on_chosen_day = models.BooleanField(help_text="False if the draft's date was set by a later version of the row.")

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
