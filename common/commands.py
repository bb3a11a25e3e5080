"""Bases for the management commands: data to stdout, remarks to stderr, refusals as CommandError."""

import getpass
import io
import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.contrib.auth import get_user_model
from django.core.management.base import BaseCommand, CommandError, CommandParser, DjangoHelpFormatter
from django.db import DatabaseError, connection
from django.utils import timezone

from common import outbox
from common.errors import Refused
from common.history import Audit
from common.models import Mail
from common.tables import cells
from common.tables.importer import Importer
from common.tables.writer import csv_text
from common.words import counted


def date_argument(text: str) -> date:
    try:
        return cells.day(text, cells.Conventions())
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2026-03-01.") from error


class _KeepExample(DjangoHelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("example:") else super()._fill_text(text, width, indent)


class Command(BaseCommand):
    example: str
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
        "--skip-checks",
    }

    def create_parser(self, prog_name: str, subcommand: str, **options: Any) -> CommandParser:
        epilog = f"example:\n  {Path(prog_name).name} {subcommand} {self.example}".rstrip()
        return super().create_parser(prog_name, subcommand, epilog=epilog, formatter_class=_KeepExample, **options)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refused as error:
            raise CommandError(str(error)) from error
        except DatabaseError as error:
            if "django_migrations" not in connection.introspection.table_names():
                raise CommandError("The database is empty. Run the migrate command first.") from error
            raise

    def run_from_argv(self, argv: list[str]) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # Exports are UTF-8, whatever the locale.
        try:
            super().run_from_argv(argv)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def remark(self, text: str) -> None:
        self.stderr.write(text, style_func=self.style.WARNING)

    def write_table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        for line in csv_text(header, rows):
            self.stdout.write(line)


class AuditedCommand(Command):
    """A command whose changes go into the history."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--user", metavar="EMAIL", help="the staff user to name in the history")

    def audit(self, email: str | None, reason: str) -> Audit:
        try:
            reason = f"{reason} (command line, {getpass.getuser()})"
        except (KeyError, OSError):  # A container's user may have no name.
            reason = f"{reason} (command line)"
        if not email:
            return Audit.by_system("operator", reason)
        user = get_user_model()._default_manager.filter(email__iexact=email, is_staff=True, is_active=True).first()
        if not user:
            raise CommandError(f"{email} is not an active staff user.")
        return Audit(user.pk, reason)


class ImportCommand(AuditedCommand):
    importer: Importer
    passed_on: tuple[str, ...] = ()
    """The options that go to the importer."""

    def add_arguments(self, parser: CommandParser) -> None:
        columns = ", ".join(column.name + ("" if column.required else "?") for column in self.importer.columns)
        parser.add_argument("file", type=Path, help=f"a CSV or XLSX file with these columns (? is optional): {columns}")
        parser.add_argument("--dry-run", action="store_true", help="check the file and store nothing")
        parser.add_argument("--day-first", action="store_true", help="read 3/1/2026 as 3 January")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        audit = self.audit(options["user"], f"Imported from {path.name}")
        try:
            file = path.open("rb")
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
        with file:
            if not file.seekable():
                raise CommandError(f"{path} is a pipe. Save it to a file first.")
            chosen = {name: options[name] for name in ("dry_run", "day_first", *self.passed_on)}
            summary = self.importer.run(file, audit, **chosen)
        for warning in summary.warnings:
            self.remark(f"Note: {warning}")
        self.stdout.write(f"Dry run, so nothing was stored. {summary}" if options["dry_run"] else str(summary))


class JobCommand(Command):
    """Runs one of the scheduled jobs by hand."""

    example = "--date 2026-03-01"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", type=date_argument, help="the day to run for (default: today)")

    def handle(self, *args: Any, **options: Any) -> None:
        today = timezone.localdate()
        day = options["date"] or today
        if day > today:
            raise CommandError(f"{day} is in the future. Today is {today}.")
        self.run(day)

    def run(self, day: date) -> None:
        raise NotImplementedError

    def send_mail(self) -> None:
        outcomes = outbox.send_due()
        if sent := outcomes[Mail.Status.SENT]:
            self.stdout.write(f"Sent {counted(sent, 'mail')}.")
        if failed := outcomes[Mail.Status.PENDING]:
            self.remark(f"{counted(failed, 'mail')} could not be sent, and will be tried again. See the outbox.")
