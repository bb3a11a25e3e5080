"""The command that makes a revision from an offering's file."""

from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from common.codes import slug
from common.commands import AuditedCommand, date_argument
from common.history import Audit
from common.tables.importer import Summary
from tariffs.files import drafting, examples
from tariffs.files.importing import OfferingImporter, OpenedFile


def _load(
    opened: OpenedFile,
    audit: Audit,
    *,
    effective: date,
    reason: str,
    code: str | None,
    name: str | None,
    **details: Any,
) -> Summary:
    return drafting.draft(opened.book.renamed(code=code, name=name), effective, reason, audit, **details).summary()


_IMPORTER = OfferingImporter("offering", [], _load)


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
        audit = self.audit(options["user"], f"Imported from {path.name}")
        chosen = ("dry_run", "effective", "reason", "filing_reference", "code", "name", "publish")
        with self.open(path) as file:
            summary = _IMPORTER.run(file, audit, file_name=path.name, **{name: options[name] for name in chosen})
        for warning in summary.warnings:
            self.remark(f"Note: {warning}")
        if options["dry_run"]:
            for detail in summary.details:
                self.stdout.write(detail)
            self.stdout.write(f"Dry run, so nothing was stored. {summary}")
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
