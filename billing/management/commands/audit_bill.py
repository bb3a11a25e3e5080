"""The command that checks another system's bill against the tariff."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.audit.other_bills import COLUMNS, KIND, Finding, audit_table, summary
from common import commands
from common.commands.matchings import advice_on_matching, matching_from
from common.tables.reader import Table
from common.tables.writer import Export


class Command(commands.ExportCommand):
    help = "Check another system's bill lines against the tariff, and write its errors."
    example = "old-system.csv > findings.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        commands.add_file_arguments(parser, COLUMNS)

    def table(self, options: dict[str, Any]) -> Export:
        matching = matching_from(options, KIND)
        with self.open(Path(options["file"])) as file, advice_on_matching():
            table = Table(file, COLUMNS, day_first=options["day_first"], matching=matching)
            findings, rows = audit_table(table)
        for warning in table.warnings:
            self.remark(f"Note: {warning}")
        self.remark(summary(findings, rows))
        return Finding._fields, findings
