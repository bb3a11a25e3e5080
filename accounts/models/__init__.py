from accounts.models.account import Account, Membership
from accounts.models.user import User

__all__ = ["Account", "Membership", "User"]
