"""The staff's pages for accounts, users, roles and API tokens. They read and write."""

from accounts.admin import account, token, user

__all__ = ["account", "token", "user"]
