"""The secrets with which programs act for a user: API tokens and calendar links."""

import secrets

from django.conf import settings
from django.db import models
from knox.models import AbstractAuthToken


class ApiToken(AbstractAuthToken):  # type: ignore[misc]
    """A token with which a program may do whatever its user may. Only its hash is stored."""

    name: "models.CharField[str, str]" = models.CharField(max_length=100)

    class Meta:
        verbose_name = "API token"
        default_permissions = ("delete", "view")

    def __str__(self) -> str:
        return self.name


def new_link_key() -> str:
    return secrets.token_urlsafe(24)


class CalendarLink(models.Model):
    """The secret link to a user's calendar of deadlines. Calendar programs cannot sign in, so the link is the key."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="calendar_link")
    key = models.CharField(max_length=40, unique=True, default=new_link_key)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Calendar link of {self.user}"
