"""The command that lists the imports."""

from typing import Any

from billing import exporting
from common import commands
from common.models import ImportRecord
from common.tables.writer import Export


class Command(commands.ExportCommand):
    help = "Write every import: its number, who ran it, its file, what it did, and whether it was undone."
    example = "> imports.csv"

    def table(self, options: dict[str, Any]) -> Export:
        return exporting.import_table(ImportRecord.objects.all())
