"""Tables over contract months, and the limits on which terms a rule is for. Several kinds of provision share them.

Contract month 1 begins on a term's first day, and a renewal counts from 1 again.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from common import limits
from common.money import shortest
from common.words import listed
from tariffs.keys import LONGEST_TERM
from tariffs.provisions.base import Rule

MOST_BANDS = 60

Dollars = Annotated[Decimal, Field(ge=0, lt=limits.TOO_MANY_DOLLARS, decimal_places=6)]
Share = Annotated[Decimal, Field(ge=0, le=100, decimal_places=6)]
"""A percentage from 0 to 100."""
ContractMonth = Annotated[int, Field(ge=1, le=LONGEST_TERM)]


class MonthBand(BaseModel):
    """A run of contract months, with both ends included. Where bands overlap, the first that is listed holds."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    first_month: ContractMonth = Field(1, title="From month")
    last_month: ContractMonth | None = Field(None, title="To month", description="Leave empty for the term's end.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.last_month is not None and self.last_month < self.first_month:
            raise ValueError(f"A band from month {self.first_month} cannot end in month {self.last_month}.")
        return self

    def holds(self, month: int) -> bool:
        return self.first_month <= month <= (self.last_month or LONGEST_TERM)

    @property
    def in_words(self) -> str:
        """The months as a sentence names them: "in months 1 to 12", "in month 3" or "from month 13"."""
        return _months_in_words(self)


def _months_in_words(band: MonthBand) -> str:
    if band.last_month is None:
        return f"from month {band.first_month}"
    if band.last_month == band.first_month:
        return f"in month {band.first_month}"
    return f"in months {band.first_month} to {band.last_month}"


class PercentBand(MonthBand):
    percent: Share


class PriceBand(MonthBand):
    price: Dollars


class FeeBand(MonthBand):
    fee: Dollars
    less_each_month: Dollars = Field(Decimal(0), title="Less, for each month of the band that is over")

    def fee_in(self, month: int) -> Decimal:
        return max(self.fee - self.less_each_month * (month - self.first_month), Decimal(0))


B = TypeVar("B", bound=MonthBand)


def band_for(bands: Sequence[B], month: int) -> B | None:
    """Return the band that holds a contract month, or None if the month falls in a gap."""
    return next((band for band in bands if band.holds(month)), None)


def in_percent(percent: Decimal) -> str:
    """Return a percentage as it is printed: "12.5%"."""
    return f"{shortest(percent)}%"


def every(months: int) -> str:
    """Return how often something comes round: "each contract year" or "every 6 months"."""
    return {1: "each month", 12: "each contract year"}.get(months, f"every {months} months")


class ContractRule(Rule):
    """A rule that is part of a term. Each term keeps the version that was in force on its first day."""

    months: tuple[ContractMonth, ...] = Field((), title="Only on terms of these lengths")
    during: Literal["any-term", "signed-terms", "automatic-renewals"] = Field("any-term", title="Applies in")

    def is_for(self, term_months: int, *, is_renewal: bool) -> bool:
        """Return whether the rule applies to a term of this length, which was signed or which began by itself."""
        wanted = "automatic-renewals" if is_renewal else "signed-terms"
        return self.during in ("any-term", wanted) and (not self.months or term_months in self.months)

    def _which_terms(self) -> str:
        """Return the words that open the rule's sentence: "On a term of 24 months", and the like."""
        term = {"any-term": "a term", "signed-terms": "a signed term", "automatic-renewals": "an automatic renewal"}
        lengths = f" of {listed(sorted(self.months), 'or')} months" if self.months else ""
        return f"On {term[self.during]}{lengths}"
