"""The command that imports payments."""

from billing.receivables.payments import PAYMENTS
from common.commands import ImportCommand


class Command(ImportCommand):
    help = "Import payments that have been received. They are applied to the oldest debts first."
    example = "payments.csv --dry-run"
    importer = PAYMENTS
