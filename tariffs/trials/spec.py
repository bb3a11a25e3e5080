"""What a trial asks for and what it expects, as it is written in an offering's file. docs/trials.md has an example."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, model_validator

from common import limits
from common.periods import add_months
from tariffs.keys import CODE, LARGEST_QUANTITY, LONGEST_TERM, VARIANT

# These bound the work of running a trial, and of running all of an offering's trials in a review.
MOST_TRIALS = 20
MOST_ITEMS = 20
MOST_USAGE_ROWS = 20
MOST_MONTHS = LONGEST_TERM + 12
MOST_OUTAGES = 300
LONGEST_NAME = 100
EARLIEST_DAY = date(1950, 1, 1)
LATEST_DAY = date(2075, 12, 31)
SECONDS_IN_28_DAYS = 28 * 24 * 60 * 60


def _not_a_number(value: Any) -> Any:
    """Refuse a number, which pydantic would take for a count of seconds since 1970."""
    if isinstance(value, int | float | Decimal) or (isinstance(value, str) and value.isdigit()):
        raise ValueError("Write a date as YYYY-MM-DD.")
    return value


Day = Annotated[date, Field(ge=EARLIEST_DAY, le=LATEST_DAY), BeforeValidator(_not_a_number)]
Month = Annotated[int, Field(ge=1, le=MOST_MONTHS)]
SomeMonths = Annotated[tuple[Month, ...], Field(max_length=MOST_MONTHS)]
Amount = Annotated[Decimal, Field(gt=-(10**18), lt=10**18, decimal_places=2)]
Name = Annotated[str, StringConstraints(max_length=LONGEST_NAME, pattern=r"^[^\x00-\x20]([^\x00-\x1f]*[^\x00-\x20])?$")]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class TrialItem(_Strict):
    """Something that the customer orders."""

    item: str = Field(max_length=130, pattern=f"^{VARIANT}$", description="An element, or element/variant.")
    quantity: int = Field(1, ge=1, le=LARGEST_QUANTITY)
    price: Decimal | None = Field(
        None, ge=0, lt=limits.TOO_MANY_DOLLARS, decimal_places=6, description="A negotiated monthly price for one unit."
    )
    miles: Decimal | None = Field(
        None, ge=0, le=10_000, decimal_places=2, description="For an item priced by the mile."
    )


class TrialUsage(_Strict):
    """One usage record in each of some months."""

    type: str = Field(max_length=60, pattern=f"^{CODE}$", description="A type of usage that the offering meters.")
    quantity: Decimal = Field(
        Decimal(1), ge=0, le=10**9, decimal_places=6, description="How many calls, or how much was used."
    )
    seconds: int = Field(0, ge=0, le=SECONDS_IN_28_DAYS, description="The length of each call.")
    to: str = Field("", pattern=r"^[0-9]{0,15}$", description="The number called, from the country code on.")
    kbps: int | None = Field(None, ge=1, le=10**7, description="The bandwidth of each call.")
    zone: Literal["intra", "outside"] = Field("intra", description="Whether each call stays in the local area.")
    months: SomeMonths = Field((), description="Which months, counted from 1. Leave it out for every month.")


class TrialOutage(_Strict):
    """An outage that is the carrier's fault, in each of some months."""

    seconds: int = Field(ge=1, le=SECONDS_IN_28_DAYS)
    months: SomeMonths = Field((), description="Which months, counted from 1. Leave it out for every month.")


class Expected(_Strict):
    """The amounts that a trial should come to, in dollars. One that is left out is not checked."""

    monthly: Amount | None = Field(None, description="The monthly charge on the quote to install.")
    install: Amount | None = Field(None, description="The one-time charges on the quote to install.")
    leaving: Amount | None = Field(None, description="The one-time charges on the quote to leave.")
    bills: dict[Month, Amount] = Field({}, description="All the charges for a month, by its number.")
    total: Amount | None = Field(None, description="All the charges for all the months.")


class Trial(_Strict):
    """A made-up customer, billed by calendar month. Month 1 is the one that holds `start`."""

    items: tuple[TrialItem, ...] = Field(min_length=1, max_length=MOST_ITEMS)
    term: int = Field(0, ge=0, le=LONGEST_TERM, description="In months. 0 is month-to-month.")
    start: Day = Field(description="The first day of service.")
    commitment: Decimal | None = Field(
        None, gt=0, lt=limits.TOO_MANY_DOLLARS, decimal_places=2, description="In dollars."
    )
    minimum_calls: int | None = Field(None, ge=0, le=10**9, description="A month, on a term with a minimum usage.")
    discount_rate: Decimal | None = Field(None, ge=0, lt=1, decimal_places=6, description="Of such a term, as 0.08.")
    usage: tuple[TrialUsage, ...] = Field((), max_length=MOST_USAGE_ROWS)
    outages: tuple[TrialOutage, ...] = Field((), max_length=MOST_USAGE_ROWS)
    decline_renewal: bool = Field(False, description="Whether the customer says in time that the term is not to renew.")
    leave: Day | None = Field(None, description="The disconnect date that the customer asks for.")
    notice: Day | None = Field(None, description="The day on which they ask. Leave it out if that is the same day.")
    months: Month | None = Field(
        None, description="How many months to bill. Leave it out to bill until they leave, or until after the term."
    )
    expect: Expected = Expected()

    @model_validator(mode="after")
    def _days_are_in_order(self) -> Self:
        if self.leave and self.leave <= self.start:
            raise ValueError("The day to leave must be after the first day of service.")
        if self.leave and self.leave >= add_months(self.start.replace(day=1), MOST_MONTHS):
            raise ValueError(f"The day to leave must be within {MOST_MONTHS} months of the first day of service.")
        if self.notice and not self.leave:
            raise ValueError("A day of notice needs a day to leave.")
        if self.notice and self.leave and not self.start <= self.notice <= self.leave:
            raise ValueError("Notice must be given between the first day of service and the day to leave.")
        return self

    @model_validator(mode="after")
    def _outages_are_few(self) -> Self:
        if sum(len(row.months) or MOST_MONTHS for row in self.outages) > MOST_OUTAGES:
            raise ValueError(f"A trial has at most {MOST_OUTAGES} outages. One in every month counts as {MOST_MONTHS}.")
        return self

    def as_data(self) -> dict[str, Any]:
        """Return the trial as JSON data, leaving out what has its default. Amounts and dates are strings."""
        return self.model_dump(mode="json", exclude_defaults=True)


Trials = Annotated[dict[Name, Trial], Field(max_length=MOST_TRIALS)]
