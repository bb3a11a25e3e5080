"""The record behind the Jobs page."""

from django.db import models


class JobStatus(models.Model):
    """When a scheduled job last succeeded, and when and why it last failed."""

    name = models.CharField(max_length=60, primary_key=True)
    succeeded_at = models.DateTimeField(null=True)
    failed_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        verbose_name = "job"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return self.name
