"""The command that makes a revision from a rate deck."""

from django.core.management.base import CommandParser

from tariffs.management.commands import import_prices
from tariffs.revisions.deck_importing import DECK


class Command(import_prices.Command):
    help = "Make a draft revision from a rate deck. The file replaces the deck in force, unless it is merged."
    example = 'deck.csv --offering sip-trunk --effective 2026-06-01 --reason "June rates"'
    importer = DECK
    passed_on = ("effective", "reason", "filing_reference", "publish", "offering", "provision", "merge")  # type: ignore[assignment]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--offering", required=True, metavar="CODE", help="the offering whose calls it prices")
        parser.add_argument(
            "--provision",
            default="",
            metavar="CODE",
            help="which of several decks; for an offering's first, the type of its calls (default: outbound)",
        )
        parser.add_argument("--merge", action="store_true", help="keep the prefixes that the file does not have")
