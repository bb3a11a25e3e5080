from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common import commands
from orders import queries
from orders.routing import files, store


class Command(commands.Command):
    help = "Write a service's routing plan as CSV, for whoever provisions the switch."
    example = "S2015 > routing.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("service")
        parser.add_argument("--on", type=commands.date_argument, metavar="DATE", help="default: today")

    def handle(self, *args: Any, **options: Any) -> None:
        timeline = queries.timeline_named(options["service"])
        plan = store.whole(store.required(timeline, options["on"] or timezone.localdate()))
        self.write_table(files.HEADER, files.plan_rows(timeline.code, plan))
