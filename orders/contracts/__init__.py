"""A service as its customer sees it: a summary, its activity, a PDF and an export.

It reads the database and writes nothing.
"""

from orders.contracts.summary import Contract, contracts

__all__ = ["Contract", "contracts"]
