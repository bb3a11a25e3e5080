import secrets

from django.conf import settings
from django.db import models
from knox.models import AbstractAuthToken


class ApiToken(AbstractAuthToken):  # type: ignore[misc]
    """Only its hash is stored. It may do what its user may."""

    name: "models.CharField[str, str]" = models.CharField(max_length=100)

    class Meta:
        verbose_name = "API token"
        default_permissions = ("delete", "view")

    def __str__(self) -> str:
        return self.name


def new_link_key() -> str:
    return secrets.token_urlsafe(24)


class CalendarLink(models.Model):
    """Calendar programs cannot sign in, so the link itself is the key to a user's deadlines."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="calendar_link")
    key = models.CharField(max_length=40, unique=True, default=new_link_key)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Calendar link of {self.user}"
