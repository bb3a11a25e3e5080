"""The format of the bundled guidebook files in tariffs/guidebooks/."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, field_validator

from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule

FOLDER = Path(__file__).resolve().parent.parent / "guidebooks"


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class PriceEntry(_Strict):
    """One row of an element's prices. The USOC, paragraph and note default to the element's."""

    variant: str = ""
    term: int | None = None
    monthly: Decimal | None = None
    first: Decimal | None = None
    additional: Decimal | None = None
    per_use: Decimal | None = None
    usoc: str | None = None
    paragraph: str | None = None
    note: str | None = None


class ElementEntry(_Strict):
    name: str
    description: str
    kind: Literal["item", "charge", "usage"] = "item"
    usoc: str = ""
    paragraph: str
    note: str = ""
    variants: dict[str, str] = {}
    prices: list[PriceEntry]


class _WithProvisions(_Strict):
    provisions: dict[str, Rule]

    @field_validator("provisions", mode="before")
    @classmethod
    def _by_kind(cls, entries: dict[str, dict[str, Any]]) -> dict[str, Rule]:
        """Build each provision as the subclass of `Rule` that its `kind` names."""
        rules = {}
        for code, entry in entries.items():
            kind = KINDS[entry["kind"]]
            fields = {name: value for name, value in entry.items() if name != "kind"}
            rules[code] = kind(code=code, **fields)
        return rules


class LaterRevision(_WithProvisions):
    """Provisions that take effect on a date, after those that the offering began with."""

    effective: date
    reason: str


class Guidebook(_WithProvisions):
    """One file: an offering with its elements, prices and provisions."""

    code: str
    name: str
    state: str
    time_zone: str
    source: str
    description: str
    elements: dict[str, ElementEntry]
    revisions: list[LaterRevision] = []


def read(folder: Path = FOLDER) -> list[Guidebook]:
    """Return the guidebooks in a folder, in the order of their file names."""
    # The base loader leaves every scalar a string, so no price passes through a float.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return [Guidebook(**yaml.load(path.read_bytes(), loader)) for path in sorted(folder.glob("*.yaml"))]
