"""The command that imports outages."""

from billing.usage.outages import OUTAGES
from common.commands import ImportCommand


class Command(ImportCommand):
    help = "Import outages, which earn credit where the tariff gives it."
    example = "outages.csv --dry-run"
    importer = OUTAGES
