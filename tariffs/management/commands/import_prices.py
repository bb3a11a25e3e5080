"""The command that makes a revision from a file of prices."""

from django.core.management.base import CommandParser

from common.commands import ImportCommand, date_argument
from tariffs.revisions.importing import PRICES


class Command(ImportCommand):
    help = "Make a draft revision from a file of prices. A blank amount stays as it was."
    example = 'prices.csv --effective 2026-06-01 --reason "Annual review"'
    importer = PRICES
    passed_on = ("effective", "reason", "filing_reference", "publish")

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--effective", required=True, type=date_argument, metavar="DATE", help="the first day")
        parser.add_argument("--reason", required=True, metavar="TEXT", help="why; customers may read this")
        parser.add_argument("--filing-reference", default="", metavar="TEXT", help="a docket or transmittal number")
        parser.add_argument("--publish", action="store_true", help="publish it without approval, which is recorded")
