from orders.forms.order_line import DistanceField, LineForm, flatten

__all__ = ["DistanceField", "LineForm", "flatten"]
