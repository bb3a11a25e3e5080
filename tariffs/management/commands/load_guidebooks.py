"""The command that loads the bundled guidebooks."""

from typing import Any

from common.commands import AuditedCommand
from common.words import counted, listed
from tariffs.bundle import files, loading


class Command(AuditedCommand):
    help = "Load the bundled guidebooks. It is safe to repeat, and leaves alone what staff have published."
    example = ""

    def handle(self, *args: Any, **options: Any) -> None:
        added = loading.load(files.read(), self.audit(options["user"], "Loaded from the bundled guidebooks"))
        if added:
            self.stdout.write(f"Loaded {listed(counted(count, noun) for noun, count in added.items())}.")
        else:
            self.stdout.write("The bundled guidebooks are already loaded.")
