"""The command that exports the notices about the ends of terms."""

from typing import Any

from common import commands
from common.tables.writer import Export
from orders.models import Notice
from orders.notices.exporting import HEADER, notice_rows


class Command(commands.ExportCommand):
    help = "Write every notice, with its status: pending, sent, failed or cancelled."
    example = "> notices.csv"

    def table(self, options: dict[str, Any]) -> Export:
        return HEADER, notice_rows(Notice.objects.all())
