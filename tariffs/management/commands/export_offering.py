"""The command that writes an offering as one YAML file."""

import json
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from common import commands
from common.codes import slug
from tariffs import snapshot
from tariffs.files import exporting, writing
from tariffs.files.schema import json_schema, schema_url


class Command(commands.Command):
    help = "Write an offering as one YAML file: what is in force on a day, and what is published for later."
    example = "fiber --output fiber.yaml"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", nargs="?", type=slug, metavar="CODE", help="the offering")
        parser.add_argument("--on", type=commands.date_argument, metavar="DATE", help="the day (default: today)")
        parser.add_argument("--output", type=Path, metavar="FILE", help="the file to write (default: stdout)")
        parser.add_argument("--without-decks", action="store_true", help="name rate decks by digest, with no rows")
        parser.add_argument("--schema", action="store_true", help="write the format's JSON Schema, and no offering")

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["code"]) == options["schema"]:
            raise CommandError("Give an offering's code, or --schema.")
        if options["schema"]:
            text = json.dumps(json_schema(), indent=2) + "\n"
        else:
            day = options["on"] or snapshot.current()[options["code"]].date_at(timezone.now())
            book = exporting.book_of(options["code"], day)
            if options["without_decks"]:
                book.decks = {}
            text = writing.as_yaml(book, schema_url())
        if options["output"]:
            _write(Path(options["output"]), text)
        else:
            self.stdout.write(text)


def _write(path: Path, text: str) -> None:
    """Write under a temporary name and then rename it, so that a failure leaves no half of a file."""
    unfinished = path.parent / f"{path.name}.part"
    try:
        unfinished.write_text(text, encoding="utf-8")
        unfinished.replace(path)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}.") from error
    finally:
        if unfinished.is_file():
            unfinished.unlink()
