"""Base classes and argument types for management commands. They handle the terminal and files, and hold no rules."""

from common.commands.arguments import argument, date_argument, positive_argument, text_argument
from common.commands.base import AuditedCommand, Command
from common.commands.scheduled import JobCommand
from common.commands.tables import DatedExportCommand, ExportCommand, ImportCommand, add_file_arguments

__all__ = [
    "AuditedCommand",
    "Command",
    "DatedExportCommand",
    "ExportCommand",
    "ImportCommand",
    "JobCommand",
    "add_file_arguments",
    "argument",
    "date_argument",
    "positive_argument",
    "text_argument",
]
