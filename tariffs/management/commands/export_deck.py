"""The command that writes the rate deck in force on a day to a file."""

from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common import commands
from common.codes import slug
from common.tables.writer import Export
from tariffs import snapshot
from tariffs.decks.finding import deck_rule
from tariffs.decks.sheet import HEADER, sheet_rows


class Command(commands.ExportCommand):
    help = "Write an offering's rate deck as it is on a day."
    example = "--offering sip-trunk --on 2026-03-01 > deck.csv"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--offering", required=True, metavar="CODE", help="the offering")
        parser.add_argument("--provision", default="", metavar="CODE", help="which of several decks")
        parser.add_argument("--on", type=commands.date_argument, metavar="DATE", help="the day (default: today)")

    def table(self, options: dict[str, Any]) -> Export:
        tariff = snapshot.current()[slug(options["offering"])]
        rule = deck_rule(tariff, options["on"] or tariff.date_at(timezone.now()), slug(options["provision"]))
        return HEADER, sheet_rows(tariff.deck(rule.deck))
