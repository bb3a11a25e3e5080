"""The command that imports the services that a carrier already has."""

from django.core.management.base import CommandParser

from common.commands import ImportCommand, date_argument
from orders.importing import SERVICES


class Command(ImportCommand):
    help = "Import the installed base, a row for each item. Closures do not apply; configuration rules do."
    example = "services.csv --bill-from 2026-03-01"
    importer = SERVICES
    passed_on = ("bill_from",)

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--bill-from", required=True, type=date_argument, metavar="DATE", help="the first day to bill here"
        )
