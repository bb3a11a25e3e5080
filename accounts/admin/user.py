"""The admin pages for users and staff roles."""

from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin.memberships import InvitingAdmin
from accounts.models import Membership, User
from accounts.two_factor import remove_authenticator
from common.admin.base import BaseAdmin, ThemedInline, audit_of
from common.history import SYSTEM_DOMAIN

admin.site.unregister([Group, EmailAddress, Authenticator])


class MembershipInline(ThemedInline):
    model = Membership
    fields = ["account", "role", "gets_mail"]
    autocomplete_fields = ["account"]
    extra = 0
    verbose_name = "account"


@admin.register(User)
class UserAdmin(InvitingAdmin):
    """The pages for users, on which staff never see or set a password.

    A new user chooses one from an invitation, or the sign-in page.
    """

    list_display = ["email", "name", "is_staff", "is_active", "last_login"]
    list_filter = ["is_staff", "is_active", "groups"]
    search_fields = ["email", "name"]
    fields = ["email", "name", "is_active", "is_staff", "is_superuser", "groups"]
    filter_horizontal = ["groups"]
    inlines = [MembershipInline]
    actions = ["reset_two_factor"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).exclude(email__endswith=f"@{SYSTEM_DOMAIN}")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [] if request.user.is_superuser else ["is_staff", "is_superuser", "groups"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Changing a colleague's address would be a way to reset their password and take their roles.
        if obj and (obj.is_staff or obj.is_superuser) and not request.user.is_superuser:
            return False
        return super().has_change_permission(request, obj)

    def has_reset_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    @admin.action(description="Remove the authenticator app, for someone who has lost theirs", permissions=["reset"])
    def reset_two_factor(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            remove_authenticator(user, audit_of(request, "Authenticator app removed"))
        self.message_user(request, "They can now sign in with their password alone.")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.set_unusable_password()
        # allauth keeps a copy of the address, and the old one would go on getting reset links.
        EmailAddress.objects.filter(user=obj.pk).exclude(email=obj.email).delete()
        super().save_model(request, obj, form, change)


@admin.register(Group)
class RoleAdmin(GroupAdmin, BaseAdmin):
    """Django's pages for groups, in the admin's theme. A staff role is a group."""
