"""The one place that decides which accounts a user may see in the portal."""

from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.models import Account, Membership


def visible_accounts(request: HttpRequest) -> QuerySet[Account]:
    """Staff get no more than their own memberships here: they see other accounts in the admin."""
    if not request.user.is_authenticated:
        return Account.objects.none()
    return Account.objects.filter(memberships__user=request.user)


def owned_accounts(request: HttpRequest) -> QuerySet[Account]:
    """Those for which the user may act, and not only look."""
    if not request.user.is_authenticated:
        return Account.objects.none()
    return Account.objects.filter(memberships__user=request.user, memberships__role=Membership.Role.OWNER)
