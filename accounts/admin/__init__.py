from accounts.admin import account, user

__all__ = ["account", "user"]
