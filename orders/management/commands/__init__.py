"""Commands for services, orders, notices and routing plans. The imports and `place_order` write, and the rest read."""
