"""Usage, bill runs, invoices and payments. It builds on `orders`, `tariffs` and `accounts`, which never import it."""

from common.renamed import keep_old_names

keep_old_names()
