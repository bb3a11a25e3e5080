"""The options by which a command is told which of a file's columns is which."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.management.base import CommandError, CommandParser

from common.models import SavedMatching
from common.tables.matching import Matching, read_pairs, read_place
from common.tables.problems import UnmatchedColumns
from common.words import listed

_ADVICE = (
    "Say which column is which with --column OURS=THEIRS, give a missing one a value with --fixed OURS=VALUE, or name "
    "a saved matching with --matching NAME. The admin's import page shows the file's first rows, and saves matchings."
)


def add_matching_arguments(parser: CommandParser) -> None:
    group = parser.add_argument_group("another system's file")
    group.add_argument("--matching", metavar="NAME", help="a matching that was saved in the admin")
    group.add_argument(
        "--column",
        action="append",
        metavar="OURS=THEIRS",
        help="read our column from this heading, from a position such as #3, or with nothing after = from nowhere",
    )
    group.add_argument("--fixed", action="append", metavar="OURS=VALUE", help="give every row this value")
    group.add_argument("--no-header", action="store_true", help="the first row is data; give columns by position")


def matching_from(options: Mapping[str, Any], kind: str, *, has_header: bool = True) -> Matching | None:
    """Return the saved matching that the options name, with what the other options say on top. With neither, None."""
    saved = _saved(options["matching"], kind) if options["matching"] else Matching()
    has_header = has_header and saved.has_header and not options["no_header"]
    columns = {name: read_place(text, has_header) for name, text in read_pairs(options["column"] or ()).items()}
    return saved.overridden_by(Matching(columns, read_pairs(options["fixed"] or ()), has_header=has_header)) or None


def _saved(name: str, kind: str) -> Matching:
    of_kind = SavedMatching.objects.filter(kind=kind)
    saved = of_kind.filter(name=name).first() or of_kind.filter(name__iexact=name).first()
    if not saved:
        known = f"There is {listed(of_kind)}." if of_kind else "Save one on the admin's import page."
        raise CommandError(f"There is no matching {name!r} for {kind}. {known}")
    return saved.matching


@contextmanager
def advice_on_matching() -> Iterator[None]:
    """Add to a refusal of a file's header how its columns can be matched."""
    try:
        yield
    except UnmatchedColumns as error:
        raise CommandError(f"{error}\n{_ADVICE}") from error
