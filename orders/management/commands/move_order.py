"""The command that gives an order another effective date."""

from typing import Any

from django.core.management.base import CommandParser

from common.commands import date_argument
from orders.management.undoing import UndoingCommand


class Command(UndoingCommand):
    help = "Move the date of an accepted or completed order, and write what that does to the bills as JSON."
    example = '1 2026-04-15 --reason "The site is not ready" --dry-run'

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("date", type=date_argument, help="its new effective date")

    def handle(self, *args: Any, **options: Any) -> None:
        self.undo(options, options["date"])
