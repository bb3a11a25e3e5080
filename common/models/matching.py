"""Matchings that staff have saved, to read the next file from the same system."""

from django.db import models

from common.history import Audited
from common.tables.matching import Matching


class SavedMatching(Audited):
    """A `Matching` under a name, for one kind of import."""

    name = models.CharField(max_length=100, help_text="Such as the name of the system that writes the files.")
    kind = models.CharField("import", max_length=40)
    """The importer's name, such as "accounts" or "usage"."""
    columns = models.JSONField(default=dict, blank=True)
    fixed = models.JSONField("fixed values", default=dict, blank=True)
    day_first = models.BooleanField("dates are day first", default=False)
    has_header = models.BooleanField("the file has a header row", default=True)

    class Meta:
        ordering = ["kind", "name"]
        constraints = [models.UniqueConstraint(fields=["kind", "name"], name="one_matching_of_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def matching(self) -> Matching:
        return Matching(self.columns, self.fixed, self.day_first, self.has_header)

    @matching.setter
    def matching(self, matching: Matching) -> None:
        self.columns, self.fixed = dict(matching.columns), dict(matching.fixed)
        self.day_first, self.has_header = matching.day_first, matching.has_header
