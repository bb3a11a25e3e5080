"""The forms in which customers and staff write an order or a routing plan. They read input and store nothing."""

from orders.forms.order_line import DistanceField, LineForm, flatten

__all__ = ["DistanceField", "LineForm", "flatten"]
