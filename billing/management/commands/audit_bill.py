from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.audit.other_bills import Finding, audit
from common import commands
from common.tables.writer import Export
from common.words import counted


class Command(commands.ExportCommand):
    help = "Check another system's bill lines against the tariff, and write its errors."
    example = "old-system.csv > findings.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path, help="CSV or XLSX: account, service, period, element or usoc, amount")
        parser.add_argument("--day-first", action="store_true", help="read 3/1/2026 as 3 January")

    def table(self, options: dict[str, Any]) -> Export:
        with self.open(Path(options["file"])) as file:
            findings, rows = audit(file, day_first=options["day_first"])
        self.remark(f"{counted(len(findings), 'finding')} in {counted(rows, 'row')}.")
        return Finding._fields, findings
