"""The command that voids an order."""

from typing import Any

from orders.management.undoing import UndoingCommand


class Command(UndoingCommand):
    help = "Void a completed order, and write what that does to the bills as JSON. An accepted one is cancelled."
    example = '1 --reason "Placed on the wrong account" --dry-run'

    def handle(self, *args: Any, **options: Any) -> None:
        self.undo(options, None)
