"""Records that may be added and never changed."""

from typing import Any, NoReturn, TypeVar

from django.db import models

from common.errors import Refused

M = TypeVar("M", bound=models.Model)


class Unchangeable(Refused):
    """Something tried to change or delete a permanent record."""


def _refuse(model: type[models.Model]) -> NoReturn:
    raise Unchangeable(f"Issued {model._meta.verbose_name_plural} cannot be changed or deleted.")


class PermanentQuerySet(models.QuerySet[M]):
    """A queryset that refuses to update or delete."""

    def update(self, **values: Any) -> NoReturn:
        _refuse(self.model)

    def delete(self) -> NoReturn:
        _refuse(self.model)


class Permanent(models.Model):
    """A model whose rows can be inserted, and never saved again or deleted."""

    objects = PermanentQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            _refuse(type(self))
        super().save(**options | {"force_insert": True})

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        _refuse(type(self))
