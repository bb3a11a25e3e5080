from accounts.admin.account import AccountAdmin
from orders.admin import notice, service, site, term

__all__ = ["notice", "service", "site", "term"]

AccountAdmin.related_lists += [
    ("Services", "admin:orders_service_changelist", "account"),
    ("Notices", "admin:orders_notice_changelist", "account__id__exact"),
]
