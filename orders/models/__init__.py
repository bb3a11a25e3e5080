from orders.models.mark import BillingMark
from orders.models.notice import Notice
from orders.models.service import Item, Service, Site, Tenure
from orders.models.term import SignedRate, Term

__all__ = ["BillingMark", "Item", "Notice", "Service", "SignedRate", "Site", "Tenure", "Term"]
