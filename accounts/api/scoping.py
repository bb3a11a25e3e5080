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
    # Records of the caller's accounts. A docstring here would become every route's description.

    queryset: QuerySet[Any]
    lookup_value_regex = NUMBER
    account_field = "account"
    permission = ""
    """What lets staff see every account's. If blank, it is the model's own permission to view."""

    def accounts(self) -> QuerySet[Account]:
        meta = self.queryset.model._meta
        return api_accounts(self.request, self.permission or f"{meta.app_label}.view_{meta.model_name}")

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.filter(**{f"{self.account_field}__in": self.accounts()})

    def filter_queryset(self, queryset: Any) -> Any:
        if self.action == "list":  # A misspelt filter would otherwise give every record.
            filters = getattr(getattr(self, "filterset_class", None), "base_filters", ())
            refuse_unknown(self.request.query_params, [*filters, "cursor", "limit"])
        return super().filter_queryset(queryset)

    def needs_staff(self, permission: str) -> None:
        if not staff_may(self.request, permission):
            raise PermissionDenied(f"This needs a member of staff with the permission {permission}.")


class Scoped(mixins.RetrieveModelMixin, ScopedList):
    def get_object(self) -> Any:
        if "code" in self.kwargs:
            self.kwargs["code"] = self.kwargs["code"].upper()
        return super().get_object()
