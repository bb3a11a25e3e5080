"""The command that imports opening balances."""

from billing.receivables.opening import BALANCES
from common.commands import ImportCommand


class Command(ImportCommand):
    help = "Import what each account owed the old system at the cut-over."
    example = "balances.csv"
    importer = BALANCES
