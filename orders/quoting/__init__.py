"""Works out an order: whether the tariff allows it, what it does to each service, and what it costs.

Pure: no Django, no queries and no clock. `orders.ordering` loads the inputs and stores the result.
"""
