"""Who changed a record, and why."""

from dataclasses import dataclass
from typing import Any, Literal

from django.contrib.auth import get_user_model
from django.db import models
from simple_history.models import HistoricalRecords

SYSTEM_DOMAIN = "tariffbook.invalid"


@dataclass(frozen=True)
class Audit:
    """The user and the reason to write in the history of whatever an operation changes."""

    user_id: int
    reason: str

    @classmethod
    def by_system(cls, role: Literal["operator", "scheduler"], reason: str) -> "Audit":
        """Attribute work that no signed-in person did to a built-in user who cannot sign in."""
        user, _ = get_user_model()._default_manager.get_or_create(
            email=f"{role}@{SYSTEM_DOMAIN}", defaults={"name": role.title(), "is_active": False, "password": "!"}
        )
        return cls(user.pk, reason)


class Attributable(models.Model):
    """A model whose saves can name a user and a reason. A subclass declares its own `history`."""

    class Meta:
        abstract = True

    def attribute(self, audit: Audit) -> None:
        """Name the user and reason for the next save or delete."""
        self._history_user = get_user_model()(pk=audit.user_id)
        self._change_reason = audit.reason

    def save_by(self, audit: Audit, **options: Any) -> None:
        """Save the record, with the audit's user and reason in its history."""
        self.attribute(audit)
        self.save(**options)


class Audited(Attributable):
    """A model with the standard history of all its fields."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True
