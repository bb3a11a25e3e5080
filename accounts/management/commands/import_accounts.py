"""The command that imports customer accounts from a file."""

from accounts.importing import ACCOUNTS
from common.commands import ImportCommand


class Command(ImportCommand):
    help = "Add customer accounts from a file, and update the ones that are already known."
    example = "accounts.csv"
    importer = ACCOUNTS
