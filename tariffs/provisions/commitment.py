"""A customer's promise to spend so much, and what a shortfall costs."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from common.money import show
from common.words import listed
from tariffs.provisions.bands import MOST_BANDS, ContractRule, Dollars, PercentBand, Share, band_for, in_percent
from tariffs.provisions.base import Naming, Selectors, names


class SpendingCommitment(ContractRule):
    """Lets a term carry an amount that the customer promises to spend. Staff put the amount on the order."""

    kind = "spending-commitment"
    title = "Spending commitment"
    topic = "Prices over a term"

    per: Literal["month", "quarter", "year", "term"] = Field(
        title="The amount is for each",
        description="A month is a billing period. The others count from the term's start.",
    )
    counts: tuple[Literal["monthly-charges", "usage"], ...] = Field(
        ("monthly-charges", "usage"), min_length=1, title="What counts as spending"
    )
    elements: Selectors = Field((), description="Count only the charges for these.")
    shortfall_percent: Share = Field(Decimal(100), title="A shortfall costs this percentage of what is missing")
    ramp: tuple[PercentBand, ...] = Field(
        (),
        max_length=MOST_BANDS,
        title="Months in which only a percentage of it is due",
        description="An automatic renewal has no ramp.",
    )
    at_least: Dollars = Field(Decimal(0), title="The smallest commitment")
    required: bool = Field(False, title="Every such term must have one")

    def window_months(self, term_months: int) -> int:
        """Return the months that the amount is for, on a term of this length."""
        return {"month": 1, "quarter": 3, "year": 12, "term": term_months}[self.per]

    def percent_due(self, month: int, *, is_renewal: bool) -> Decimal:
        """Return how much of the commitment holds in a contract month."""
        band = None if is_renewal else band_for(self.ramp, month)
        return band.percent if band else Decimal(100)

    @property
    def per_in_words(self) -> str:
        """The time that the amount is for: "a month", "a contract year" and so on."""
        return _PER[self.per]

    def sentence(self, tariff: Naming) -> str:
        counted = listed(what.replace("-", " ") for what in self.counts)
        if self.elements:
            counted += f" for {names(tariff, self.elements)}"
        least = f"at least {show(self.at_least)}" if self.at_least else "a set amount"
        verb = "commit" if self.required else "may commit"
        text = f"{self._which_terms()}, you {verb} to spend {least} {self.per_in_words} on {counted}."
        if self.ramp:
            steps = [f"{in_percent(band.percent) if band.percent else 'none'} {band.in_words}" for band in self.ramp]
            text += f" Of that, we ask {listed(steps)}."
        share = "" if self.shortfall_percent == 100 else f"{in_percent(self.shortfall_percent)} of "
        return f"{text} We bill {share}any shortfall, and a surplus is not carried over."


_PER = {"month": "a month", "quarter": "a contract quarter", "year": "a contract year", "term": "over the term"}
