from typing import Any

from django.core.management.base import CommandError, CommandParser

from accounts.models import Account
from billing.exporting import HEADER, charge_rows
from billing.models import Invoice
from common import commands


class Command(commands.Command):
    help = "Write the lines of issued invoices as CSV."
    example = "--account A1001 > charges.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--account", metavar="CODE", help="only this account")

    def handle(self, *args: Any, **options: Any) -> None:
        invoices = Invoice.objects.all()
        if code := options["account"]:
            account = Account.objects.filter(code=code.strip().upper()).first()
            if not account:
                raise CommandError(f"There is no account {code}.")
            invoices = invoices.filter(account=account)
        self.write_table(HEADER, charge_rows(invoices))
