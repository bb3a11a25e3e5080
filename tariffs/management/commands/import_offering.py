"""The command that makes a revision from an offering's file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from common.codes import slug
from common.commands import AuditedCommand, date_argument
from tariffs.files import drafting, examples, reading
from tariffs.files.document import LARGEST_FILE_MB


class Command(AuditedCommand):
    help = (
        "Make a draft revision of what differs between an offering's YAML file and the published tariff. "
        "A price or provision that the file lacks is discontinued."
    )
    example = 'fiber.yaml --effective 2026-06-01 --reason "Annual review"'

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help=f"a YAML file, or an example: {', '.join(examples.codes())}")
        parser.add_argument("--effective", required=True, type=date_argument, metavar="DATE", help="the first day")
        parser.add_argument("--reason", required=True, metavar="TEXT", help="why; customers may read this")
        parser.add_argument("--filing-reference", default="", metavar="TEXT", help="a docket or transmittal number")
        parser.add_argument("--code", type=slug, metavar="CODE", help="load it under this code, and not the file's")
        parser.add_argument("--name", metavar="TEXT", help="load it under this name, and not the file's")
        parser.add_argument("--publish", action="store_true", help="publish it without approval, which is recorded")
        parser.add_argument("--dry-run", action="store_true", help="list what would change, and store nothing")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path = _found(Path(options["file"]))
        with self.open(path) as file:
            book = reading.parse(file.read((LARGEST_FILE_MB << 20) + 1))
        with transaction.atomic():
            summary = drafting.draft(
                book.renamed(code=options["code"], name=options["name"]),
                options["effective"],
                options["reason"],
                self.audit(options["user"], f"Imported from {path.name}"),
                filing_reference=options["filing_reference"],
                publish=options["publish"],
            ).summary()
            transaction.set_rollback(options["dry_run"])
        for warning in summary.warnings:
            self.remark(f"Note: {warning}")
        if options["dry_run"]:
            for detail in summary.details:
                self.stdout.write(detail)
            self.stdout.write(f"Dry run, so nothing was stored. {replace(summary, outcome='')}")
        else:
            self.stdout.write(str(summary))


def _found(path: Path) -> Path:
    """Return the file that was named. If there is none, a bare code or a path in a checkout names an example."""
    if path.is_file():
        return path
    is_bare_code = path == Path(path.stem)
    if is_bare_code or path == Path("tariffs", "examples", f"{path.stem}.yaml"):
        return examples.path_of(path.stem)
    return path
