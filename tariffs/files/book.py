"""The content of an offering's file: the bundled guidebooks' format, and what else travels with an offering."""

from typing import Self

from pydantic import PrivateAttr

from tariffs.bundle.files import Guidebook
from tariffs.files.document import Lines
from tariffs.provisions.base import Rule
from tariffs.provisions.termination import ReplacementWaiver


class OfferingFile(Guidebook):
    """An offering with its elements, prices and provisions."""

    _lines: Lines = PrivateAttr(default_factory=Lines)

    def line_of(self, *path: str | int) -> int:
        """Return the line of the file on which a part of the book was written."""
        return self._lines.of(path)

    def renamed(
        self,
        *,
        code: str | None = None,
        name: str | None = None,
        state: str | None = None,
        time_zone: str | None = None,
    ) -> Self:
        """Return a copy with another code, name, state or time zone. A rule that names its own offering follows it."""
        given = {"code": code, "name": name, "state": state, "time_zone": time_zone}
        book = self.model_copy(update={key: value for key, value in given.items() if value is not None}, deep=True)
        for provisions in [book.provisions, *(later.provisions for later in book.revisions)]:
            provisions.update({key: _following(rule, self.code, book.code) for key, rule in provisions.items()})
        return book


def _following(rule: Rule, old_code: str, new_code: str) -> Rule:
    if isinstance(rule, ReplacementWaiver) and rule.product == old_code:
        return rule.model_copy(update={"product": new_code})
    return rule
