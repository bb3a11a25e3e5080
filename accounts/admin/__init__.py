from accounts.admin import account, token, user

__all__ = ["account", "token", "user"]
