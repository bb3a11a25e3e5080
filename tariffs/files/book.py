"""The content of an offering's file: the bundled guidebooks' format, and what else travels with an offering."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, InstanceOf, PrivateAttr, WithJsonSchema

from tariffs.bundle.files import Guidebook
from tariffs.files.document import Lines
from tariffs.prefixes import Deck
from tariffs.provisions.base import SELECTS, Rule
from tariffs.provisions.termination import ReplacementWaiver
from tariffs.trials.spec import Trials

_Table = Annotated[InstanceOf[Deck], WithJsonSchema({"type": "string", "contentMediaType": "text/csv"})]


class OfferingFile(Guidebook):
    """An offering with its elements, prices, provisions, saved trials and rate decks."""

    trials: Trials = Field({}, description="Made-up customers by name, with the amounts that they should pay.")
    decks: dict[str, _Table] = Field(
        {}, description="Rate decks by name. Each is CSV: prefix, per_minute, first_seconds, then_seconds, destination."
    )

    _lines: Lines = PrivateAttr(default_factory=Lines)

    def line_of(self, *path: str | int) -> int:
        """Return the line of the file on which a part of the book was written."""
        return self._lines.of(path)

    def rules(self) -> Iterator[Rule]:
        """Yield every provision, those of later revisions too."""
        yield from self.provisions.values()
        for later in self.revisions:
            yield from later.provisions.values()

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
        changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        book = self.model_copy(update=changes | {"decks": {}}).model_copy(deep=True)
        book.decks = dict(self.decks)  # A deck never changes, and may be too large to copy for nothing.
        for provisions in [book.provisions, *(later.provisions for later in book.revisions)]:
            provisions.update({key: _following(rule, self.code, book.code) for key, rule in provisions.items()})
        return book


def selectors_in(value: Any) -> Iterator[str]:
    """Yield every selector that a rule names, in its own fields and in those of its rows."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            inner = getattr(value, name)
            if SELECTS in field.metadata:
                yield from filter(None, [inner] if isinstance(inner, str) else inner or ())
            else:
                yield from selectors_in(inner)
    elif isinstance(value, tuple | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from selectors_in(item)


def _following(rule: Rule, old_code: str, new_code: str) -> Rule:
    if isinstance(rule, ReplacementWaiver) and rule.product == old_code:
        return rule.model_copy(update={"product": new_code})
    return rule
