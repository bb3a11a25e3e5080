"""The command that checks another system's bill against the tariff."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.audit.other_bills import COLUMNS, Finding, audit, summary
from common import commands
from common.tables.writer import Export


class Command(commands.ExportCommand):
    help = "Check another system's bill lines against the tariff, and write its errors."
    example = "old-system.csv > findings.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        commands.add_file_arguments(parser, COLUMNS)

    def table(self, options: dict[str, Any]) -> Export:
        with self.open(Path(options["file"])) as file:
            findings, rows = audit(file, day_first=options["day_first"])
        self.remark(summary(findings, rows))
        return Finding._fields, findings
