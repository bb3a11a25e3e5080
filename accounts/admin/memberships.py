from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from accounts import people
from common.admin.base import AuditedAdmin


class InvitingAdmin(AuditedAdmin):
    """For a page whose inline rows are memberships."""

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        for membership in formset.new_objects:
            people.send_invitation(membership, timezone.localdate())
