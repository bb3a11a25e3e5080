"""The one place that decides which accounts a user may see, and act for."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.models import Account, Membership, User


def user_of(request: HttpRequest) -> User:
    """Return the signed-in user, in a view that requires one."""
    assert isinstance(request.user, User)
    return request.user


def accounts_of(user: AbstractBaseUser | AnonymousUser) -> QuerySet[Account]:
    """Return the accounts of which the user is a member, in any role."""
    return Account.objects.filter(memberships__user=user.pk) if user.pk else Account.objects.none()


def visible_accounts(request: HttpRequest) -> QuerySet[Account]:
    """Return the accounts that the user may see in the portal.

    Staff get no more than their own memberships there: they see other accounts in the admin.
    """
    return accounts_of(request.user)


def owns(request: HttpRequest, account_id: int) -> bool:
    return owned_accounts(request).filter(pk=account_id).exists()


def must_own(request: HttpRequest, account_id: int) -> None:
    """Raise PermissionDenied unless the user is an owner of the account."""
    if not owns(request, account_id):
        raise PermissionDenied("Only an owner of the account can do this.")


def owned_accounts(request: HttpRequest) -> QuerySet[Account]:
    """Return the accounts for which the user may act, and not only look."""
    return Account.objects.filter(memberships__user=user_of(request), memberships__role=Membership.Role.OWNER)


def staff_may(request: HttpRequest, permission: str) -> bool:
    return request.user.is_staff and request.user.has_perm(permission)


def api_accounts(request: HttpRequest, permission: str) -> QuerySet[Account]:
    """Return the accounts that the caller may see through the API.

    The API serves the carrier's own systems too, so staff who have `permission` get every account.
    """
    return Account.objects.all() if staff_may(request, permission) else visible_accounts(request)
