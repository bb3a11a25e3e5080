"""Customers' services and the orders that change them: pricing, quotes, terms, renewals and notices.

The arithmetic (`timeline`, `pricing`, `charges`, `quoting`) is pure. `queries` reads the database for it, and
`ordering` stores what it works out.
"""

from common.renamed import keep_old_names

keep_old_names()
