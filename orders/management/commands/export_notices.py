from typing import Any

from common import commands
from orders.models import Notice
from orders.notices.exporting import HEADER, notice_rows


class Command(commands.Command):
    help = "Write every notice as CSV, with its status: pending, sent or cancelled."
    example = "> notices.csv"

    def handle(self, *args: Any, **options: Any) -> None:
        self.write_table(HEADER, notice_rows(Notice.objects.all()))
