"""The people who sign in."""

from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models
from django.db.models.functions import Lower
from simple_history.models import HistoricalRecords

from common.history import Attributable


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_staff=True, is_superuser=True, **fields)


class User(Attributable, AbstractBaseUser, PermissionsMixin):  # type: ignore[django-manager-missing]
    """A member of staff or a customer's person, who signs in by email address. The address is kept in lower case."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200, blank=True)
    is_active = models.BooleanField("may sign in", default=True)
    is_staff = models.BooleanField("staff", default=False, help_text="May open the admin. Roles say what for.")

    objects: ClassVar[UserManager] = UserManager()
    history = HistoricalRecords(excluded_fields=["password", "last_login"], m2m_fields=["groups"])

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [models.CheckConstraint(condition=models.Q(email=Lower("email")), name="user_email_lowercase")]

    def save(self, **options: Any) -> None:
        if list(options.get("update_fields") or ()) != ["last_login"]:
            return super().save(**options)
        # Signing in is not a change to the user.
        self.skip_history_when_saving = True
        try:
            return super().save(**options)
        finally:
            del self.skip_history_when_saving

    def clean(self) -> None:
        self.email = self.email.lower()

    def get_full_name(self) -> str:
        return self.name or self.email

    @property
    def signature(self) -> str:
        """The user's name and email address, as they are recorded on what the user signs."""
        return (f"{self.name} ({self.email})" if self.name else self.email)[:254]
