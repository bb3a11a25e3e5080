"""How monthly amounts are measured, added to, discounted and spread."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from common.words import listed
from tariffs.provisions.base import (
    Count,
    Months,
    Naming,
    OneElement,
    OptionalElement,
    Rule,
    Selectors,
    SomeSelectors,
    Tags,
    Weights,
    names,
)

Percent = Annotated[Decimal, Field(gt=0, le=100)]


class PayingRule(Rule):
    topic = "Prices and payment"


class Deferral(PayingRule):
    """Lets an order's one-time charges be paid in monthly installments."""

    kind = "deferral"
    title = "Deferred payment"

    months: tuple[Annotated[int, Field(ge=1, le=240)], ...] = Field(min_length=1, title="Lengths in months")
    equal_parts: bool = Field(False, title="Equal parts with no interest")
    factors: dict[Months, Annotated[Decimal, Field(gt=0, le=2)]] = Field(
        {}, title="Or months and annuity factors", description="A length that has no factor cannot be ordered yet."
    )
    fee: OptionalElement = ""
    new_service_only: bool = False
    within_term: bool = Field(False, title="Only on a term that is at least as long")
    construction_for: Selectors = Field((), title="Only special construction, for one of these")
    balance: Literal["principal", "remaining-payments"] = Field("remaining-payments", title="Ending early costs the")
    shared_by: Selectors = Field((), title="Removing one of these brings its share of the balance due")
    notice_days: Count = Field(30, le=365, title="Days of notice for paying off early")

    def sentence(self, tariff: Naming) -> str:
        if self.construction_for:
            what = f"Special construction for {names(tariff, self.construction_for, 'or')}"
        else:
            what = "One-time charges"
        if self.new_service_only:
            what += " for a new service"
        lengths = f"up to {max(self.months)}" if self.equal_parts else listed(sorted(self.months), "or")
        within = " within its term" if self.within_term else ""
        text = f"{what} can be paid in {lengths} monthly installments{within}, {self._how_divided()}."
        if self.fee:
            text += f" The {tariff.label(self.fee)} applies."
        owed = "unpaid principal" if self.balance == "principal" else "sum of the remaining payments"
        return f"{text} On leaving, or on {self.notice_days} days' notice, the {owed} is due."

    def _how_divided(self) -> str:
        """Return the words that say how large each installment is."""
        how = "in equal parts" if self.equal_parts else "each the total times an annuity factor"
        if self.factors:
            factors = [str(self.factors[months]) for months in sorted(self.factors)]
            if set(self.factors) != set(self.months):  # Otherwise they pair off with the lengths.
                factors = [f"{self.factors[months]} for {months} months" for months in sorted(self.factors)]
            how += f" of {listed(factors, 'or')}"
        elif not self.equal_parts:
            how += " that is published elsewhere"
        return how


class Mileage(PayingRule):
    """An element that is priced by distance. Orders give miles, or V and H coordinates."""

    kind = "mileage"
    title = "Mileage"

    element: OneElement
    units_per_mile: Count = Field(0, description="1 for a price by the mile, 4 for one by the quarter mile.")
    bands: dict[str, Count] = Field({}, title="Or variants and the most miles that each covers")
    free_miles: Count = 0
    one_band_for: Selectors = Field((), title="On a service with just one of these, a new band replaces the old")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.units_per_mile) == bool(self.bands):
            raise ValueError("Give either units per mile or bands.")
        return self

    def sentence(self, tariff: Naming) -> str:
        if self.bands:
            how = f"in bands up to {max(self.bands.values())} miles"
        else:
            how = f"at {self.units_per_mile} to the mile"
        free = f" Up to {self.free_miles} miles are free." if self.free_miles else ""
        return f"{tariff.label(self.element)} is measured in airline miles, {how}.{free}"


class MonthlyExtra(PayingRule):
    """A monthly charge that comes with other elements. Until it has a price, quotes list it as not included."""

    kind = "monthly-extra"
    title = "Charge that comes with an element"

    element: OneElement = Field(title="Charge")
    for_each: Weights

    def sentence(self, tariff: Naming) -> str:
        return f"{tariff.label(self.element)} is charged monthly for each {names(tariff, tuple(self.for_each), 'or')}."


class PricedLater(PayingRule):
    """Items that may be ordered and held before they have a price. Until they do, they add nothing to a bill."""

    kind = "priced-later"
    title = "Held before it is priced"

    elements: SomeSelectors

    def sentence(self, tariff: Naming) -> str:
        return f"{names(tariff, self.elements, 'or')} is charged from the day that it has a price in this guidebook."


class NotIncluded(PayingRule):
    """Something that may also be owed and is priced elsewhere. Every quote mentions it."""

    kind = "not-included"
    title = "Priced elsewhere"

    text: str = Field(min_length=1, max_length=200, title="What it is")

    def sentence(self, tariff: Naming) -> str:
        return f"{self.text} may also apply, at prices published elsewhere."


class Discount(PayingRule):
    name: str = Field(min_length=1, max_length=60)


class TermDiscount(Discount):
    """A percentage off some elements for a business that commits to them. It combines with no other discount."""

    kind = "term-discount"
    title = "Discount for a commitment"

    elements: SomeSelectors
    percent_by_months: dict[Months, Percent] = Field(
        min_length=1, title="Months and percentages, for a customer with a competitor's offer"
    )
    switching_percent: Percent | None = Field(None, title="Percentage for a customer who leaves another carrier")
    renewals: Count = Field(0, le=10, title="Times that the shortest commitment can renew itself")
    termination_percent: Percent = Decimal(50)
    closed: bool = Field(False, title="Closed to new commitments and renewals")

    def sentence(self, tariff: Naming) -> str:
        if self.closed:
            return f"The {self.name} has been closed to new commitments and renewals{self.since_when}."
        rates = listed(
            (f"{percent}% for {months} months" for months, percent in sorted(self.percent_by_months.items())), "or"
        )
        switching = f", or {self.switching_percent}% on leaving another carrier" if self.switching_percent else ""
        renewals = f" The shortest can renew itself {self.renewals} times." if self.renewals else ""
        return (
            f"The {self.name} gives a business in good standing that has a competitor's offer {rates} off "
            f"{names(tariff, self.elements)}{switching}.{renewals} Leaving early costs {self.termination_percent}% "
            "of the monthly price for each month that remains."
        )


class GrantedDiscount(Discount):
    """A percentage off every rate, which an outside program sets for each customer and staff enter."""

    kind = "granted-discount"
    title = "Discount set by a program"

    tags: Tags = Field(min_length=1, title="For accounts tagged")

    def sentence(self, tariff: Naming) -> str:
        return f"An account marked {listed(self.tags, 'or')} gets its approved {self.name} percentage off these rates."
