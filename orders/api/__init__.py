"""The REST API for quotes, orders, services, terms, notices and routing plans.

Only the order routes write, and they do so through `orders.ordering.lifecycle`.
"""
