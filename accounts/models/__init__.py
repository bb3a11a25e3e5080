"""The tables of accounts, users, memberships, API tokens and calendar links."""

from accounts.models.account import Account, Membership
from accounts.models.credentials import ApiToken, CalendarLink
from accounts.models.user import User

__all__ = ["Account", "ApiToken", "CalendarLink", "Membership", "User"]
