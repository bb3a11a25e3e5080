"""The tables of orders, services and their dated facts. They hold no pricing: `orders.queries` reads them for it."""

from orders.models.agreement import Deferral, Discount, OneTimeCharge, Suspension
from orders.models.mark import BillingMark
from orders.models.notice import Notice
from orders.models.order import Order, OrderLine, OrderService
from orders.models.routing import RoutingPlan, RoutingZip
from orders.models.service import Item, Service, Site, TelephoneNumber, Tenure
from orders.models.term import SignedRate, Term
from orders.models.undone import UndoneService

__all__ = [
    "BillingMark",
    "Deferral",
    "Discount",
    "Item",
    "Notice",
    "OneTimeCharge",
    "Order",
    "OrderLine",
    "OrderService",
    "RoutingPlan",
    "RoutingZip",
    "Service",
    "SignedRate",
    "Site",
    "Suspension",
    "TelephoneNumber",
    "Tenure",
    "Term",
    "UndoneService",
]
