from typing import Any

from django.core.management.base import CommandParser

from billing.receivables.journal import HEADER, journal_rows
from common import commands
from common.periods import BEGINNING, LATEST
from common.tables.writer import Export


class Command(commands.ExportCommand):
    help = "Write invoices, payments and transfers as balanced entries for the general ledger."
    example = "--from 2026-03-01 --to 2026-03-31 > march.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        for name, default, which in (("from", BEGINNING, "first"), ("to", LATEST, "last")):
            parser.add_argument(
                f"--{name}", type=commands.date_argument, default=default, metavar="DATE", help=f"the {which} day"
            )

    def table(self, options: dict[str, Any]) -> Export:
        return HEADER, journal_rows(options["from"], options["to"])
