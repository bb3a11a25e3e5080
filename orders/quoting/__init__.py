"""From an order's request to its quote: read each line as a booking, replay the services, check them and price them.

A quote is what the services owe with the order, less what they owe without it. `engine.work_out` is the way in.
Pure: no Django, no queries and no clock.
"""
