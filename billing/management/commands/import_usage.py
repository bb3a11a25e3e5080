"""The command that imports usage records, or a switch's call records."""

from argparse import ArgumentTypeError

from django.core.management.base import CommandParser

from billing.models import UsageSource
from billing.usage.importing import USAGE
from common.commands import ImportCommand


def _source(name: str) -> UsageSource:
    source = UsageSource.objects.filter(name=name).first()
    if not source:
        raise ArgumentTypeError(f"There is no usage source {name!r}. Add it in the admin, under Sources.")
    return source


class Command(ImportCommand):
    help = "Import usage records, or a switch's own call records. Rows that are already known are passed over."
    example = "Master.csv --source main-switch"
    importer = USAGE
    passed_on = ("source",)

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--source", type=_source, metavar="NAME", help="read the file as this switch writes it")
