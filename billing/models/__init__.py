from billing.models.impact import AccountImpact, Impact
from billing.models.invoice import Invoice, InvoiceLine
from billing.models.ledger import Ledger

__all__ = ["AccountImpact", "Impact", "Invoice", "InvoiceLine", "Ledger"]
