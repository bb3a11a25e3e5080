"""The command that exports customer accounts."""

from typing import Any

from accounts.importing import FIELDS
from accounts.models import Account
from common.commands import ExportCommand
from common.tables.writer import Export


class Command(ExportCommand):
    help = "Write every customer account, in the columns that import_accounts reads."
    example = "--output customers.xlsx"

    def table(self, options: dict[str, Any]) -> Export:
        return list(FIELDS), Account.objects.values_list(*FIELDS.values()).iterator(2000)
