"""What the management commands are built from."""

from common.commands.arguments import argument, date_argument, positive_argument
from common.commands.base import AuditedCommand, Command
from common.commands.scheduled import JobCommand
from common.commands.tables import ExportCommand, ImportCommand

__all__ = [
    "AuditedCommand",
    "Command",
    "ExportCommand",
    "ImportCommand",
    "JobCommand",
    "argument",
    "date_argument",
    "positive_argument",
]
