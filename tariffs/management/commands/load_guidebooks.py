"""The command that loads the bundled guidebooks."""

from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from common.commands import AuditedCommand, date_argument
from common.words import counted, listed
from tariffs.bundle import files, loading, proposing
from tariffs.models import Revision


class Command(AuditedCommand):
    help = (
        "Load the bundled guidebooks. Once anyone has been billed, changes to them come as a draft revision. "
        "It is safe to repeat, and leaves alone what staff have published."
    )
    example = ""

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--effective",
            type=date_argument,
            metavar="DATE",
            help="the draft's effective date (default: the first of next month)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        audit = self.audit(options["user"], "Loaded from the bundled guidebooks")
        outcome = loading.update(files.read(), audit, today=timezone.localdate(), effective_on=options["effective"])
        if outcome.added:
            self.stdout.write(f"Loaded {listed(counted(count, noun) for noun, count in outcome.added.items())}.")
        elif not outcome.drafts:
            self.stdout.write("The bundled guidebooks are already loaded.")
        for draft in outcome.drafts:
            self.stdout.write(f"{draft} is a new draft that changes {_size(draft)} {draft.takes_effect}.")
        for draft in outcome.moved:
            self.stdout.write(f"{draft} now takes effect {draft.takes_effect}.")
        for name in outcome.kept:
            self.stdout.write(f"Kept as your staff revised it, though the bundled one has changed: {name}.")
        for revision in proposing.waiting():
            steps = "review, submit and approve" if revision.status == Revision.Status.DRAFT else "approve"
            self.stdout.write(
                f"{revision} changes no bill until it is published: {steps} it under Revisions in the admin."
            )
        if options["effective"] and not (outcome.drafts or outcome.moved):
            why = "no draft needed that date" if outcome.has_billed else "nobody has been billed, so there is no draft"
            self.remark(f"--effective changed nothing: {why}.")


def _size(revision: Revision) -> str:
    """Return how many rows a revision has, in words: "2 prices and 1 provision"."""
    counts = {"price": revision.prices.count(), "provision": revision.provisions.count()}
    return listed(counted(count, noun) for noun, count in counts.items() if count)
