"""Takes an order from quote to completion or cancellation.

It reads and writes the database, and leaves the rules and the prices to `orders.quoting`.
"""
