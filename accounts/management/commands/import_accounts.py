"""The command that imports customer accounts from a file."""

from django.core.management.base import CommandParser

from accounts.importing import ACCOUNTS
from common.commands import ImportCommand


class Command(ImportCommand):
    help = "Add customer accounts from a file, and update the ones that are already known."
    example = "accounts.csv"
    importer = ACCOUNTS
    passed_on = ("keep_blank", "assign_codes")

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--keep-blank", action="store_true", help="let a blank cell keep a known account's value")
        parser.add_argument("--assign-codes", action="store_true", help="give a code to each customer who has none")
