"""The admin pages for API tokens."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from accounts.models import ApiToken
from common.admin.base import BaseAdmin, ReadOnly


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnly, BaseAdmin):
    """Lets an administrator revoke anyone's token. Users make their own, under Settings."""

    list_display = ["name", "user", "created"]
    fields = ["name", "user", "created"]
    list_select_related = ["user"]
    search_fields = ["name", "user__email"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("accounts.delete_apitoken")
