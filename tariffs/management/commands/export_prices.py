"""The command that writes the prices in force on a day to a file."""

from argparse import ArgumentTypeError
from datetime import UTC, date, datetime, time
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common import commands, limits
from common.codes import slug
from common.tables.writer import Export
from tariffs import snapshot
from tariffs.exporting import HEADER, price_rows


def _moment(text: str) -> datetime:
    """Parse `--known-at`. A date means the end of that day, and a time with no offset is local."""
    try:
        whole_day = len(text) <= len("2026-03-01")
        moment = datetime.combine(date.fromisoformat(text), time.max) if whole_day else datetime.fromisoformat(text)
        limits.day(moment)
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r} is not a time such as 2026-03-01T09:30.") from error
    return moment.astimezone(UTC) if moment.tzinfo else timezone.make_aware(moment)


class Command(commands.ExportCommand):
    help = "Write the prices in force on a day."
    example = "--on 2026-03-01 --known-at 2026-02-15T09:30 > prices.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--offering", metavar="CODE", help="only this offering")
        parser.add_argument("--on", type=commands.date_argument, metavar="DATE", help="the day (default: today)")
        parser.add_argument(
            "--known-at",
            type=_moment,
            metavar="TIME",
            help="as published at this time, which is local unless it has an offset; a date means its end",
        )

    def table(self, options: dict[str, Any]) -> Export:
        catalog = snapshot.build(options["known_at"])
        tariffs = [catalog[slug(options["offering"])]] if options["offering"] else catalog
        return HEADER, price_rows(tariffs, options["on"] or timezone.localdate())
