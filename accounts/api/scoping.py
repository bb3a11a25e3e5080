"""Base viewsets that give a caller only the records of the accounts that they may see."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from rest_framework import mixins, viewsets

from accounts.access import api_accounts, staff_may
from accounts.models import Account
from common.api.fields import refuse_unknown

CODE = r"[^/\x00]+"
NUMBER = r"[0-9]{1,18}"


class ScopedList(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    # Lists the records of the caller's accounts. A docstring here would become every route's description.

    queryset: QuerySet[Any]
    lookup_value_regex = NUMBER
    account_field = "account"
    permission = ""
    """The permission that lets staff see every account's records. If blank, it is the model's own to view."""

    def accounts(self) -> QuerySet[Account]:
        return api_accounts(self.request, self._view_permission())

    def sees_every_account(self) -> bool:
        return staff_may(self.request, self._view_permission())

    def _view_permission(self) -> str:
        meta = self.queryset.model._meta
        return self.permission or f"{meta.app_label}.view_{meta.model_name}"

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.filter(**{f"{self.account_field}__in": self.accounts()})

    def filter_queryset(self, queryset: Any) -> Any:
        if self.action == "list":  # A misspelt filter would otherwise give every record.
            filterset = getattr(self, "filterset_class", None)
            filters = getattr(filterset, "base_filters", ())
            refuse_unknown(self.request.query_params, [*filters, "cursor", "limit"])
        return super().filter_queryset(queryset)

    def needs_staff(self, permission: str) -> None:
        """Raise PermissionDenied unless the caller is a member of staff with this permission."""
        if not staff_may(self.request, permission):
            raise PermissionDenied(f"This needs a member of staff with the permission {permission}.")


class Scoped(mixins.RetrieveModelMixin, ScopedList):
    # Also serves one record, by its id or by its code in any case.

    def get_object(self) -> Any:
        if "code" in self.kwargs:
            self.kwargs["code"] = self.kwargs["code"].upper()
        return super().get_object()
