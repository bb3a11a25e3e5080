"""Credits for outages that are read from a table."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from common.money import shortest
from common.words import counted, listed
from tariffs.provisions.base import Count, Naming, Rule, Selectors, names
from tariffs.provisions.usage import UsageRule

_CAUSES = {
    "company": "our own fault",
    "force-majeure": "force majeure",
    "maintenance": "scheduled maintenance",
    "customer": "the customer or another carrier",
}


class OutageBand(BaseModel):
    """One row of the table. It runs up to and including the length at which the next row begins."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    over_seconds: Count = Field(title="More than, in seconds")
    percent: Decimal = Field(ge=0, le=100, decimal_places=6)


class OutageTable(Rule):
    """Credits a percentage of a period's monthly charges, chosen by how long the service was down."""

    kind = "outage-table"
    title = "Outage credit by table"
    topic = UsageRule.topic

    bands: tuple[OutageBand, ...] = Field(min_length=1, max_length=60, title="What each length of time earns")
    elements: Selectors = Field((), title="Of the monthly charges for", description="Empty for the whole service.")
    causes: tuple[Literal["company", "force-majeure", "maintenance", "customer"], ...] = Field(
        ("company",), min_length=1, title="Causes that count"
    )
    measure: Literal["total", "longest", "each"] = Field(
        "total", title="Look up", description="The period's total, its longest outage, or each outage by itself."
    )
    shortest_seconds: Count = Field(0, title="Leave out an outage shorter than, in seconds")
    most_percent: Decimal = Field(
        Decimal(100), gt=0, le=100, decimal_places=6, title="The most in a period, in percent"
    )

    @field_validator("bands")
    @classmethod
    def _in_order(cls, bands: tuple[OutageBand, ...]) -> tuple[OutageBand, ...]:
        if len({band.over_seconds for band in bands}) < len(bands):
            raise ValueError("Two rows begin at the same number of seconds.")
        return tuple(sorted(bands, key=lambda band: band.over_seconds))

    def percent_for(self, seconds: int) -> Decimal:
        """Return the percentage that this much time without service earns."""
        reached = [band.percent for band in self.bands if seconds > band.over_seconds]
        return reached[-1] if reached else Decimal(0)

    def sentence(self, tariff: Naming) -> str:
        measured = {
            "total": "A period's total time without service",
            "longest": "A period's longest outage",
            "each": "Each outage",
        }[self.measure]
        causes = listed((_CAUSES[cause] for cause in self.causes), "or")
        base = f" for {names(tariff, self.elements)}" if self.elements else ""
        rows = listed(f"{shortest(band.percent)}% if over {length_in_words(band.over_seconds)}" for band in self.bands)
        text = f"{measured}, through {causes}, earns a share of the period's monthly charges{base}: {rows}."
        if self.shortest_seconds:
            text += f" An outage shorter than {length_in_words(self.shortest_seconds)} does not count."
        if self.most_percent < 100 or self.measure == "each":
            text += f" A period earns at most {shortest(self.most_percent)}%."
        return text


def length_in_words(seconds: int) -> str:
    """Return a length of time such as `4 hours` or `11 minutes 40 seconds`."""
    parts = [(seconds // 3600, "hour"), (seconds // 60 % 60, "minute"), (seconds % 60, "second")]
    return " ".join(counted(number, unit) for number, unit in parts if number) or "0 seconds"
