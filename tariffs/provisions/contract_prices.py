"""How a monthly price is agreed, and how it moves over the months of a term and after it.

They apply in this order: the listed or negotiated price, a step, the escalator, and then a promotion.
"""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from common.money import show
from common.words import listed
from tariffs.provisions.bands import (
    MOST_BANDS,
    ContractMonth,
    ContractRule,
    Dollars,
    MonthBand,
    PriceBand,
    Share,
    every,
    in_percent,
)
from tariffs.provisions.base import Naming, SomeSelectors, names

_TOPIC = "Prices over a term"


class ContractPriceRule(ContractRule):
    topic = _TOPIC

    elements: SomeSelectors


class NegotiatedPrice(ContractPriceRule):
    """Lets staff put an agreed monthly price on an order, in place of the listed one, for the length of the term."""

    kind = "negotiated-price"
    title = "Negotiated price"

    most_percent_off: Share = Field(Decimal(100), title="At most this percentage below the listed price")

    def sentence(self, tariff: Naming) -> str:
        limit = f", at most {in_percent(self.most_percent_off)} below the listed one" * (self.most_percent_off < 100)
        return f"{self._which_terms()}, {names(tariff, self.elements)} may have a price agreed in the contract{limit}."


class PriceSteps(ContractPriceRule):
    """Sets the monthly price by contract month. A month that is in no step has the listed price."""

    kind = "price-steps"
    title = "Price steps"

    during: Literal["any-term", "signed-terms", "automatic-renewals"] = Field("signed-terms", title="Applies in")
    steps: tuple[PriceBand, ...] = Field(min_length=1, max_length=MOST_BANDS)

    def sentence(self, tariff: Naming) -> str:
        steps = listed(f"{show(step.price)} a month {step.in_words}" for step in self.steps)
        return f"{self._which_terms()}, {names(tariff, self.elements, 'or')} costs {steps}."


class Promotion(ContractPriceRule):
    """Makes some months of a term free, or takes something off them. An exit charge can ask for it back."""

    kind = "promotion"
    title = "Free or reduced months"

    during: Literal["any-term", "signed-terms", "automatic-renewals"] = Field("signed-terms", title="Applies in")
    bands: tuple[MonthBand, ...] = Field(min_length=1, max_length=MOST_BANDS, title="Contract months")
    percent_off: Share | None = Field(None, title="Percentage off", description="Leave both empty for free months.")
    amount_off: Dollars | None = Field(None, title="Or dollars off each unit")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.percent_off is not None and self.amount_off is not None:
            raise ValueError("Give a percentage or an amount, and not both.")
        return self

    def reduced(self, price: Decimal) -> Decimal:
        """Return a monthly price as it is during the promotion. It never goes below zero."""
        if self.amount_off is not None:
            return max(price - self.amount_off, min(price, Decimal(0)))
        return price * (100 - (100 if self.percent_off is None else self.percent_off)) / 100

    @property
    def benefit(self) -> str:
        """What the customer gets, in words: "free", "50% off" or "$10.00 off"."""
        return _benefit(self)

    def sentence(self, tariff: Naming) -> str:
        when = listed(band.in_words for band in self.bands)
        return f"{self._which_terms()}, {names(tariff, self.elements, 'or')} is {self.benefit} {when}."


def _benefit(promotion: Promotion) -> str:
    if promotion.amount_off is not None:
        return f"{show(promotion.amount_off)} off"
    if promotion.percent_off is None or promotion.percent_off == 100:
        return "free"
    return f"{in_percent(promotion.percent_off)} off"


class Escalator(ContractPriceRule):
    """Raises a price at set times within a term, even a locked one. One unit's price is rounded each time."""

    kind = "escalator"
    title = "Yearly rise"

    percent: Share = Field(Decimal(0), title="Percentage of the price before")
    amount: Dollars = Field(Decimal(0), title="And dollars for each unit")
    every_months: ContractMonth = Field(12, title="Every this many months")
    most_times: int | None = Field(None, ge=1, le=240, title="At most this many times in a term")
    places: int = Field(2, ge=0, le=6, title="Round to this many decimal places")

    @model_validator(mode="after")
    def _raises_something(self) -> Self:
        if not (self.percent or self.amount):
            raise ValueError("Give a percentage or an amount by which the price rises.")
        return self

    def rises_by(self, month: int) -> int:
        """Return how many times the price has risen by a contract month."""
        times = (month - 1) // self.every_months
        return min(times, self.most_times or times)

    @property
    def rise(self) -> str:
        """One rise in words: "3%", "$5.00" or "3% and $5.00"."""
        return _rise(self)

    def sentence(self, tariff: Naming) -> str:
        when = "at the start of each later contract year" if self.every_months == 12 else every(self.every_months)
        limit = f", up to {self.most_times} times" if self.most_times else ""
        subject = names(tariff, self.elements)
        return f"{self._which_terms()}, the price of {subject} rises by {self.rise} {when}{limit}."


def _rise(escalator: Escalator) -> str:
    parts = [in_percent(escalator.percent)] if escalator.percent else []
    if escalator.amount:
        parts.append(show(escalator.amount))
    return listed(parts)


class AfterTermPrice(ContractPriceRule):
    """Once a term is over, bills a percentage of its last price in place of the month-to-month price."""

    kind = "after-term-price"
    title = "Price after the term"

    percent: Annotated[Decimal, Field(gt=0, le=1000, decimal_places=6)] = Field(
        title="Percentage of the last price in the term", description="100 keeps the price, and 125 adds a quarter."
    )
    places: int = Field(2, ge=0, le=6, title="Round to this many decimal places")

    def sentence(self, tariff: Naming) -> str:
        subject = names(tariff, self.elements, "or")
        price = "its last price" if self.percent == 100 else f"{in_percent(self.percent)} of its last price"
        return f"{self._which_terms()}, {subject} costs {price} once the term is over."
