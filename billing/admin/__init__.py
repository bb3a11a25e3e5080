from accounts.admin.account import AccountAdmin
from billing.admin import impact, invoice, ledger

__all__ = ["impact", "invoice", "ledger"]

AccountAdmin.related_lists += [("Invoices", "admin:billing_invoice_changelist", "account__id__exact")]
