"""Bases for the management commands: data to stdout, remarks to stderr, refusals as CommandError."""

import getpass
import io
import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from datetime import date
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.management.base import BaseCommand, CommandError, CommandParser, DjangoHelpFormatter
from django.db import DatabaseError, connection
from django.utils import timezone
from rich.console import Console
from rich.progress import Progress, wrap_file

from common import jobs, outbox
from common.errors import Refused
from common.history import Audit
from common.models import Mail
from common.tables import cells
from common.tables.importer import Importer
from common.tables.writer import csv_text
from common.tasks import send_mail
from common.words import counted


def date_argument(text: str) -> date:
    try:
        return cells.day(text, cells.Conventions())
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2026-03-01.") from error


def argument(read: Callable[[str], object]) -> Callable[[str], object]:
    """Keeps the words of a reader's ValueError, which argparse would replace with its own."""

    def parse(text: str) -> object:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from error

    return parse


def positive_argument(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= 10**6:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1,000,000.")
    return int(text)


class _KeepExample(DjangoHelpFormatter):
    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("example:") else super()._fill_text(text, width, indent)


class Command(BaseCommand):
    example: str
    requires_system_checks = ()  # They import every page, which only slows the start.
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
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

    @contextmanager
    def progress(self, what: str, total: int) -> Iterator[Callable[[int], None]]:
        """Gives a function to call with each amount done. The bar shows only on a terminal."""
        with Progress(console=Console(stderr=True), transient=True, disable=not self.stderr.isatty()) as bar:
            task = bar.add_task(what, total=total)
            yield partial(bar.advance, task)

    @contextmanager
    def open(self, path: Path) -> Iterator[IO[bytes]]:
        """Opens a file to be read, with a progress bar on a terminal."""
        try:
            file = path.open("rb")
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
        with file:
            if not file.seekable():
                raise CommandError(f"{path} is a pipe. Save it to a file first.")
            if not self.stderr.isatty():
                yield file
                return
            with wrap_file(
                file, path.stat().st_size, description=path.name, console=Console(stderr=True), transient=True
            ) as shown:
                yield shown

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
        with self.open(path) as file:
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
        super().add_arguments(parser)
        parser.add_argument("--no-mail", action="store_true", help="leave the mail in the outbox for now")

    def handle(self, *args: Any, **options: Any) -> None:
        today = timezone.localdate()
        day = options["date"] or today
        if day > today:
            raise CommandError(f"{day} is in the future. Today is {today}.")
        with nullcontext() if options.get("dry_run") else jobs.recorded(self.__module__.rpartition(".")[2]):
            self.run(day, options)
        if not options["no_mail"] and not options.get("dry_run"):
            self.send_mail()

    def run(self, day: date, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def send_mail(self) -> None:
        if not settings.CELERY_TASK_ALWAYS_EAGER:
            return jobs.nudge(send_mail.delay)
        outcomes = outbox.send_due()
        if sent := outcomes[Mail.Status.SENT]:
            self.stdout.write(f"Sent {counted(sent, 'mail')}.")
        if failed := outcomes[Mail.Status.PENDING]:
            self.remark(f"{counted(failed, 'mail')} could not be sent, and will be tried again. See the outbox.")
        return None
