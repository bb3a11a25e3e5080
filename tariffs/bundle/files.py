"""The format of an offering's file, and the bundled ones in tariffs/guidebooks/.

Editors show these docstrings and descriptions, through the JSON Schema that `tariffs.files.schema` makes of them.
"""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from common import limits
from common.words import suggestion
from tariffs.keys import CODE, VARIANT
from tariffs.provisions import KINDS
from tariffs.provisions.base import Months, Rule

FOLDER = Path(__file__).resolve().parent.parent / "guidebooks"

# The lengths are those of the columns that store them.
_Code = Annotated[str, StringConstraints(pattern=f"^{CODE}$", max_length=60)]
_Name = Annotated[str, StringConstraints(min_length=1, max_length=100)]
_VariantName = Annotated[str, StringConstraints(min_length=1, max_length=60)]
_Usoc = Annotated[str, StringConstraints(max_length=100)]
_Paragraph = Annotated[str, StringConstraints(max_length=40)]
_Note = Annotated[str, StringConstraints(max_length=limits.LONGEST_NOTE)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class PriceEntry(_Strict):
    """One row of an element's prices. The USOC, paragraph and note default to the element's."""

    variant: str = Field("", pattern=f"^({VARIANT})?$", max_length=60, description="A code, such as 100m or 1g/burst.")
    term: Months | None = Field(None, description="In months. 0 is month-to-month. Leave it out for any term.")
    monthly: Decimal | None = Field(None, description="Dollars a month for one unit.")
    first: Decimal | None = Field(None, description="The one-time charge for the first unit.")
    additional: Decimal | None = Field(None, description="The one-time charge for each further unit.")
    per_use: Decimal | None = Field(None, description="Dollars for each use.")
    usoc: _Usoc | None = None
    paragraph: _Paragraph | None = None
    note: _Note | None = None
    discontinued: bool = Field(False, description="In one of the revisions, this ends the price.")


class ElementEntry(_Strict):
    """One thing that has a price."""

    name: _Name
    description: str = ""
    kind: Literal["item", "charge", "usage"] = Field(
        "item", description="An item is held by a service, a charge is made once, and usage is metered."
    )
    usoc: _Usoc = Field("", description="Its billing code.")
    paragraph: _Paragraph = Field("", description="Where the tariff states it.")
    note: _Note = Field("", description="How the text was read, where it leaves room.")
    variants: dict[_Code, _VariantName] = Field({}, description="The name that customers read for each variant's code.")
    prices: list[PriceEntry]


def rule_of(entry: Any) -> Rule:
    """Build a provision as the subclass of `Rule` that its `kind` names, or raise ValueError."""
    if isinstance(entry, Rule):
        return entry
    if not isinstance(entry, dict) or not isinstance(entry.get("kind"), str):
        raise ValueError("A provision needs a kind, such as `kind: terms`.")
    fields = dict(entry)
    kind = fields.pop("kind")
    if kind not in KINDS:
        raise ValueError(f"There is no kind of provision {kind!r}.{suggestion(kind, KINDS)}")
    return KINDS[kind].model_validate(fields)


def _with_codes(rules: dict[str, Rule]) -> dict[str, Rule]:
    return {code: rule.model_copy(update={"code": code}) for code, rule in rules.items()}


_Provisions = Annotated[
    dict[_Code, Annotated[Rule, BeforeValidator(rule_of)]],
    AfterValidator(_with_codes),
    Field(description="The rules, each under a code of your choosing."),
]


class LaterRevision(_Strict):
    """Changes that take effect on a date, after what the offering began with."""

    effective: date
    reason: _Note = Field(min_length=1, description="Why the tariff changes. Customers may read this.")
    provisions: _Provisions = {}
    discontinued: list[_Code] = Field([], description="The codes of the provisions that end.")
    prices: dict[_Code, list[PriceEntry]] = Field({}, description="Whole new rows, under the code of their element.")


class Guidebook(_Strict):
    """One file: an offering with its elements, prices and provisions."""

    code: str = Field(pattern=f"^{CODE}$", max_length=40, description="Small letters, digits and hyphens.")
    name: _Name
    state: str = Field("", description="A postal code such as OK. Leave it out if it is sold in several.")
    time_zone: str = Field(description="Its dates are dates here, such as America/Denver.")
    source: str = Field("", max_length=200, description="The publication that its paragraphs refer to.")
    description: str = ""
    provisions: _Provisions = {}
    revisions: list[LaterRevision] = Field([], description="Changes that have dates of their own.")
    elements: dict[_Code, ElementEntry] = Field(min_length=1, description="What has a price, each under its code.")


def read(folder: Path = FOLDER) -> list[Guidebook]:
    """Return the guidebooks in a folder, in the order of their file names."""
    # The base loader leaves every scalar a string, so no price passes through a float.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return [Guidebook(**yaml.load(path.read_bytes(), loader)) for path in sorted(folder.glob("*.yaml"))]
