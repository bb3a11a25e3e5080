"""The staff's pages for orders, services, terms, sites, telephone numbers and notices.

Sites and numbers are edited in place. All else changes only through an order or an import.
"""

from accounts.admin.account import AccountAdmin
from orders.admin import notice, number, order, service, site, term

__all__ = ["notice", "number", "order", "service", "site", "term"]

AccountAdmin.related_lists += [
    ("Services", "admin:orders_service_changelist", "account"),
    ("Orders", "admin:orders_order_changelist", "account__id__exact"),
    ("New order", "admin:orders_order_add", "account_id"),
    ("Notices", "admin:orders_notice_changelist", "account__id__exact"),
]
