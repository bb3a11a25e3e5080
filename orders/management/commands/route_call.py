"""The command that traces a call through a service's routing plan."""

import json
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common import commands
from common.tables import cells
from orders import queries
from orders.routing import notation, store


class Command(commands.Command):
    help = "Say where a call to a routed number would go, and why, as JSON."
    example = 'S2015 --zip 73102 --at "2026-03-07 21:00"'

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("service")
        parser.add_argument(
            "--zip", type=commands.argument(notation.zip_code), help="the caller's; leave it out if they are unknown"
        )
        parser.add_argument(
            "--at",
            type=commands.argument(lambda text: cells.moment(text, cells.Conventions())),
            metavar="TIME",
            help="local, unless it has an offset (default: now)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        route = store.route(queries.timeline_named(options["service"]), options["zip"], options["at"] or timezone.now())
        self.stdout.write(json.dumps(route.as_json(), indent=2, ensure_ascii=False))
