"""The command that undoes an import."""

from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from billing.undoing import running
from common import limits
from common.commands import AuditedCommand, text_argument
from common.models import ImportRecord
from common.money import show_cents


class Command(AuditedCommand):
    help = (
        "Undo an import of services, usage or outages. What is not yet invoiced goes, and the next invoice corrects "
        "the rest. If it is interrupted, run it again."
    )
    example = '12 --reason "The times were in UTC" --dry-run'

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", type=int, help="the import's number, as export_imports lists it")
        parser.add_argument(
            "--reason",
            type=text_argument(limits.LONGEST_REASON),
            default="",
            metavar="TEXT",
            help="why; needed unless it is a dry run",
        )
        parser.add_argument("--only", nargs="+", default=[], metavar="CODE", help="undo just these of its services")
        parser.add_argument("--dry-run", action="store_true", help="say what it would do, and change nothing")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        record = ImportRecord.objects.filter(pk=options["number"]).first()
        if not record:
            raise CommandError(f"There is no import {options['number']}. export_imports lists them.")
        if not (options["dry_run"] or options["reason"].strip()):
            raise CommandError("Say why the import is being undone, with --reason.")
        audit = self.audit(options["user"], options["reason"])
        if options["dry_run"]:
            preview = running.preview(record, audit, timezone.localdate(), only=options["only"])
            for code, change in preview.largest_changes():
                amounts = (
                    f"{show_cents(change.corrected)} corrected, {show_cents(change.not_invoiced)} not yet invoiced"
                )
                self.stdout.write(f"{code}: {amounts}")
            warnings, said = preview.warnings, f"Dry run, so nothing was undone. {preview}"
        elif options["only"]:
            summary = running.undo_services(record, options["only"], audit)
            warnings, said = list(summary.warnings), f"{record} is undone in part. {summary}"
        else:
            warnings = running.undo(record, audit)
            said = f"{record} is undone. {running.in_words(running.done_so_far(record))}"
        for warning in warnings:
            self.remark(f"Note: {warning}")
        self.stdout.write(said)
