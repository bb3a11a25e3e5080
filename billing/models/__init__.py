from billing.models.invoice import Invoice, InvoiceLine
from billing.models.ledger import Ledger

__all__ = ["Invoice", "InvoiceLine", "Ledger"]
