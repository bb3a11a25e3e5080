from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Protocol

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from common.periods import BEGINNING
from common.words import listed, long_date
from tariffs.keys import LONGEST_TERM, VARIANT

# The admin builds each kind's form from these types, with each field's title and description.
SELECTS = "selects elements"
Selector = Annotated[str, StringConstraints(pattern=f"^{VARIANT}$")]
OneElement = Annotated[Selector, SELECTS]
OptionalElement = Annotated[str, SELECTS]
Selectors = Annotated[tuple[Selector, ...], SELECTS]
SomeSelectors = Annotated[tuple[Selector, ...], SELECTS, Field(min_length=1)]
Weights = Annotated[dict[Selector, Annotated[int, Field(ge=1)]], SELECTS, Field(min_length=1)]
Months = Annotated[int, Field(ge=0, le=LONGEST_TERM)]
Count = Annotated[int, Field(ge=0, le=10**9)]
Tags = tuple[Annotated[str, StringConstraints(pattern=r"^[^\sA-Z]+$")], ...]
Action = Literal["install", "change", "move", "renew", "convert"]


class Naming(Protocol):
    @property
    def name(self) -> str: ...

    def label(self, selector: str) -> str: ...


class Rule(BaseModel):
    """One provision of a tariff. A subclass is a kind, and its fields are that kind's parameters."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    kind: ClassVar[str]
    title: ClassVar[str]
    topic: ClassVar[str]

    code: str = ""
    paragraph: str = ""
    note: str = ""
    since: date = BEGINNING
    revision: int | None = None

    def sentence(self, tariff: Naming) -> str:
        """The rule as a customer would be told it."""
        raise NotImplementedError

    def parameters(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=set(Rule.model_fields), exclude_defaults=True)

    def same_as(self, other: "Rule") -> bool:
        """Whether the two say the same, whichever revisions they come from."""
        mine, theirs = (
            {name: set(value) if isinstance(value, tuple) else value for name, value in rule} for rule in (self, other)
        )
        return self.kind == other.kind and mine | {"since": 0, "revision": 0} == theirs | {"since": 0, "revision": 0}

    def selectors(self) -> Iterator[str]:
        for name, field in type(self).model_fields.items():
            if SELECTS in field.metadata:
                value = getattr(self, name)
                yield from filter(None, [value] if isinstance(value, str) else value)

    @property
    def since_when(self) -> str:
        return "" if self.since == BEGINNING else f" since {long_date(self.since)}"


def names(tariff: Naming, selectors: tuple[str, ...], conjunction: str = "and") -> str:
    return listed(map(tariff.label, selectors), conjunction)


def term_names(months: tuple[int, ...], conjunction: str = "and") -> str:
    fixed = [length for length in sorted(months) if length]
    parts = ["month-to-month"] if 0 in months else []
    if fixed:
        parts.append(f"{'a term' if len(fixed) == 1 else 'terms'} of {listed(fixed, conjunction)} months")
    return f" {conjunction} ".join(parts)
