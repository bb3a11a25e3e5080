"""What the account and user pages share: both edit memberships."""

from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from accounts import people
from common.admin.base import AuditedAdmin


class InvitingAdmin(AuditedAdmin):
    """An admin whose inline rows are memberships. It sends an invitation for each new one."""

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        for membership in formset.new_objects:
            people.send_invitation(membership, timezone.localdate())
