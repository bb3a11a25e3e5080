"""The command that exports invoice lines."""

from typing import Any

from django.core.management.base import CommandError, CommandParser

from accounts.models import Account
from billing.exporting import HEADER, charge_rows
from billing.models import Invoice
from common import commands
from common.tables.writer import Export


class Command(commands.DatedExportCommand):
    help = "Write the lines of issued invoices."
    example = "--account A1001 --output charges.xlsx"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--account", metavar="CODE", help="only this account")

    def table(self, options: dict[str, Any]) -> Export:
        invoices = Invoice.objects.filter(issued_on__range=self.days(options))
        if code := options["account"]:
            account = Account.objects.filter(code=code.strip().upper()).first()
            if not account:
                raise CommandError(f"There is no account {code}.")
            invoices = invoices.filter(account=account)
        return HEADER, charge_rows(invoices)
