"""What a service pays each month on a given day. Pure: no Django, no queries and no clock.

`base` has the listed, locked or agreed price, `over_term` moves it by contract month, and `monthly` adds up a service.
"""

from orders.pricing.base import NotPriced, UnitPrice, lock_on
from orders.pricing.monthly import (
    PricedItem,
    find_price,
    monthly_cents,
    price_basis,
    priced_items,
    priced_state,
    unit_price,
)

__all__ = [
    "NotPriced",
    "PricedItem",
    "UnitPrice",
    "find_price",
    "lock_on",
    "monthly_cents",
    "price_basis",
    "priced_items",
    "priced_state",
    "unit_price",
]
