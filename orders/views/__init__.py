"""The customer portal's pages for contracts, orders and routing plans.

They read the database, and write only through `orders.ordering.lifecycle`.
"""
