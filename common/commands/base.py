"""The base classes of every command. Data goes to stdout, remarks to stderr, and a refusal becomes a CommandError."""

import getpass
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.contrib.auth import get_user_model
from django.core.management.base import BaseCommand, CommandError, CommandParser, DjangoHelpFormatter
from django.db import DatabaseError, connection

from common import busy, limits, progress
from common.commands.watching import BesideTheBar, Watcher
from common.errors import Refused
from common.history import Audit
from common.tables import sources

_LONGEST_FILE_NAME = 250  # Systems take 255 bytes, and an export adds a suffix while it is being written.


class _KeepExample(DjangoHelpFormatter):
    """A help formatter that leaves the example's lines as they are written."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("example:") else super()._fill_text(text, width, indent)


def _check_text(options: dict[str, Any]) -> None:
    """Refuse an argument that could not be stored, or a path that could not be opened or recorded."""
    for name, value in options.items():
        try:
            if isinstance(value, str):
                limits.text(value)
            elif isinstance(value, Path):
                limits.text(value.name)
                if any(len(os.fsencode(part)) > _LONGEST_FILE_NAME for part in value.parts):
                    raise ValueError("This is too long for a file's name.")
        except ValueError as error:
            raise CommandError(f"The {name.replace('_', ' ')}: {error}") from error


class Command(BaseCommand):
    """A management command with an example in its help, plain errors, and progress on stderr if it takes long."""

    example: str
    shows_progress = True
    requires_system_checks = ()  # They import every page, which only slows the start.
    suppressed_base_arguments = {
        "--version",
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
        _check_text(options)
        try:
            with self._watching(options):
                return super().execute(*args, **options)
        except Refused as error:
            raise CommandError(str(error)) from error
        except DatabaseError as error:
            if busy.was_busy(error):
                raise CommandError(busy.MESSAGE) from error
            if "django_migrations" not in connection.introspection.table_names():
                raise CommandError("The database is empty. Run the migrate command first.") from error
            raise

    @contextmanager
    def _watching(self, options: dict[str, Any]) -> Iterator[None]:
        """Show the progress of the block, and keep the command's own output clear of the bar."""
        if not (self.shows_progress and options.get("verbosity", 1)):
            yield
            return
        streams = {name: options.get(name) or getattr(sys, name) for name in ("stdout", "stderr")}
        with progress.watched() as steps, progress.step("Working"), Watcher(steps, streams["stderr"]) as watcher:
            for name, stream in streams.items():
                if watcher.on_a_terminal and stream.isatty():
                    shared = BesideTheBar(stream, watcher)
                    shared.style_func = getattr(self, name).style_func
                    setattr(self, name, shared)
                    options.pop(name, None)  # Or Django would wrap it anew.
            yield

    def run_from_argv(self, argv: list[str]) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # Exports are UTF-8, whatever the locale.
        try:
            super().run_from_argv(argv)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def remark(self, text: str) -> None:
        """Write a note for the operator to stderr, where it cannot get into exported data."""
        self.stderr.write(text, style_func=self.style.WARNING)

    @contextmanager
    def progress(self, what: str, total: int) -> Iterator[Callable[[int], None]]:
        """Show the block's progress if it takes long, and yield a function to call with each amount done."""
        with progress.step(what, total) as step:
            yield step.advance

    @contextmanager
    def open(self, path: Path) -> Iterator[IO[bytes]]:
        """Open a file to be read, and show how much of it has been if that takes long."""
        try:
            file = path.open("rb")
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
        with file, progress.step(f"Reading {path.name}") as step:
            if not file.seekable():
                raise CommandError(f"{path} is a pipe. Save it to a file first.")
            size = path.stat().st_size
            if size and not sources.is_workbook(file):  # A workbook is read whole before its first row is looked at.
                # Asks the system and not the file object, which is in use on another thread.
                step.share_read = lambda: min(os.lseek(file.fileno(), 0, os.SEEK_CUR) / size, 1)
            file.seek(0)
            yield file


class AuditedCommand(Command):
    """A command whose changes go into the history."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--user", metavar="EMAIL", help="the staff user to name in the history")

    def audit(self, email: str | None, reason: str) -> Audit:
        """Return an audit that names the staff user with this email, or the built-in operator if there is no email."""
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
