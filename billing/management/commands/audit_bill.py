from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.audit.other_bills import Finding, audit
from common import commands
from common.words import counted


class Command(commands.Command):
    help = "Check another system's bill lines against the tariff, and write its errors as CSV."
    example = "old-system.csv > findings.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="CSV or XLSX: account, service, period, element or usoc, amount")
        parser.add_argument("--day-first", action="store_true", help="read 3/1/2026 as 3 January")

    def handle(self, *args: Any, **options: Any) -> None:
        with self.open(Path(options["file"])) as file:
            findings, rows = audit(file, day_first=options["day_first"])
        self.write_table(Finding._fields, findings)
        self.remark(f"{counted(len(findings), 'finding')} in {counted(rows, 'row')}.")
