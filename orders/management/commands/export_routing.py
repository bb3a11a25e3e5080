"""The command that exports a service's routing plan."""

from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common import commands
from common.tables.writer import Export
from orders import queries
from orders.routing import files, store


class Command(commands.ExportCommand):
    help = "Write a service's routing plan, for whoever provisions the switch."
    example = "S2015 > routing.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("service")
        parser.add_argument("--on", type=commands.date_argument, metavar="DATE", help="default: today")

    def table(self, options: dict[str, Any]) -> Export:
        timeline = queries.timeline_named(options["service"])
        plan = store.whole(store.required(timeline, options["on"] or timezone.localdate()))
        return files.HEADER, files.plan_rows(timeline.code, plan)
