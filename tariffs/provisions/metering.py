"""Usage plans: how usage of a type that the tariff names is measured, how much is included, and what the rest costs."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from common import limits
from common.money import shortest, show
from common.words import counted, listed
from tariffs.keys import CODE, Holding, count
from tariffs.prefixes import LONGEST_STEP
from tariffs.provisions.base import SELECTS, Naming, OneElement, Selector, Selectors, names
from tariffs.provisions.usage import UsageRule

LONGEST_TYPE = 40
STANDARD_TYPES = frozenset({"call", "screened", "packet", "trace"})
"""The types of usage that any service may report, whatever plans its tariff has."""

_Quantity = Annotated[Decimal, Field(ge=0, le=10**9, decimal_places=6)]
_Positive = Annotated[Decimal, Field(gt=0, le=10**9, decimal_places=6)]
_Quantities = Annotated[dict[Selector, _Positive], SELECTS]


class UsagePlan(UsageRule):
    """What every way of measuring usage shares: an allowance, a pool, blocks, tiers and a cap."""

    type: Annotated[str, StringConstraints(pattern=f"^{CODE}$", max_length=LONGEST_TYPE)] = Field(
        title="Type of usage", description="As usage files name it, such as data-gb or long-distance."
    )
    element: OneElement = Field(title="Price", description="Its price per use is that of one unit, minute or block.")
    only_with: Selectors = Field((), title="For a service that has one of", description="Empty for every service.")
    included: _Quantity = Field(Decimal(0), title="Included for each service, each period")
    included_with: _Quantities = Field({}, title="Included for each unit of these items")
    allowance: Literal["whole", "prorated", "last-day"] = Field(
        "whole",
        title="For part of a period, the allowance is",
        description="Whole: the most that the service had on any day. Last day: what it had on its last day in it.",
    )
    pooled: bool = Field(False, title="The account's services on this plan share one pool")
    block: _Positive | None = Field(
        None, title="Sold in blocks of", description="A part of a block costs a whole one. Empty prices parts exactly."
    )
    tiers: _Quantities = Field({}, title="Other prices, and how much must be charged for before each begins")
    tier_prices_all: bool = Field(
        False, title="The tier reached prices everything", description="Otherwise each tier prices its own part."
    )
    cap: Annotated[Decimal, Field(gt=0, lt=limits.TOO_MANY_DOLLARS, decimal_places=2)] | None = Field(
        None, title="The most that a period costs, in dollars", description="For each service, or for the whole pool."
    )

    @field_validator("type")
    @classmethod
    def _is_not_taken(cls, name: str) -> str:
        if name in STANDARD_TYPES and not (name == "call" and issubclass(cls, TimedCalls)):
            raise ValueError(f"The type {name} is rated by other kinds of provision. Choose another name.")
        return name

    @model_validator(mode="after")
    def _tiers_are_sound(self) -> Self:
        if len(set(self.tiers.values())) < len(self.tiers):
            raise ValueError("Two tiers begin at the same quantity.")
        if self.block and any(start % self.block for start in self.tiers.values()):
            raise ValueError("Each tier must begin after a whole number of blocks.")
        return self

    def included_for(self, holding: Holding) -> Decimal:
        """Return what a service with these items may use in a whole period at no charge."""
        return self.included + sum(amount * count((item,), holding) for item, amount in self.included_with.items())

    def unit_name(self, *, plural: bool) -> str:
        """Return the word for what is counted, such as GB or minutes."""
        raise NotImplementedError

    def amount(self, number: Decimal) -> str:
        """Return a quantity with its unit, such as `2,000 minutes`."""
        return f"{shortest(number):,f} {self.unit_name(plural=number != 1)}"

    def sentence(self, tariff: Naming) -> str:
        measure = self._measure()
        if self.only_with:
            measure = f"With {names(tariff, self.only_with, 'or')}, {measure}"
        sentences = [measure[0].upper() + measure[1:], self._allowance(tariff), self._price(tariff)]
        if self.tiers:
            sentences.append(self._tiers(tariff))
        if self.cap:
            sentences.append(f"A period's charge is at most {show(self.cap)}.")
        return " ".join(sentence for sentence in sentences if sentence)

    def _measure(self) -> str:
        """Return the sentence that says how usage is measured, without its capital."""
        raise NotImplementedError

    def _allowance(self, tariff: Naming) -> str:
        parts = [f"{self.amount(amount)} for each {tariff.label(item)}" for item, amount in self.included_with.items()]
        if self.included:
            parts.insert(0, f"{self.amount(self.included)} for each service")
        if not parts:
            return "The account's services on this plan are counted together." if self.pooled else ""
        how = {
            "whole": "in full even for part of a period",
            "prorated": "prorated for part of a period",
            "last-day": "as held on the period's last day in service",
        }[self.allowance]
        pool = " The account's services on this plan share this as one pool." if self.pooled else ""
        return f"A period includes {listed(parts)}, {how}.{pool}"

    def _price(self, tariff: Naming) -> str:
        each = "Each further" if self.included or self.included_with else "Each"
        unit = self.unit_name(plural=False)
        if self.block:
            unit = f"{unit if self.block == 1 else self.amount(self.block)}, or part of that,"
        return f"{each} {unit} is charged as {tariff.label(self.element)}."

    def _tiers(self, tariff: Naming) -> str:
        ladder = sorted(self.tiers, key=self.tiers.__getitem__)
        steps = listed(f"{tariff.label(tier)} beyond {self.amount(self.tiers[tier])}" for tier in ladder)
        scope = "all of it" if self.tier_prices_all else "that part alone"
        return f"As the usage charged for grows, the price becomes {steps}, for {scope}."


class MeteredQuantity(UsagePlan):
    """Adds up a period's quantities, such as gigabytes or messages, and charges for what the allowance leaves."""

    kind = "metered-quantity"
    title = "Usage by quantity"

    unit: str = Field(min_length=1, max_length=30, description="Such as GB or message.")
    units: str = Field("", max_length=30, title="Unit in the plural", description="If it differs, such as messages.")

    def unit_name(self, *, plural: bool) -> str:
        return self.units if plural and self.units else self.unit

    def _measure(self) -> str:
        return f"usage in {self.unit_name(plural=True)} is added up over each billing period."


class Percentile(MeteredQuantity):
    """Takes each record as one sample, sets the highest aside, and charges for the highest that is left."""

    kind = "percentile"
    title = "Usage by percentile or peak"

    percentile: Decimal = Field(Decimal(95), gt=0, le=100, decimal_places=3, description="100 is the peak.")

    def set_aside(self, samples: int) -> int:
        """Return how many of the highest samples do not count."""
        return int(samples * (100 - self.percentile) // 100)

    def _measure(self) -> str:
        sampled = f"usage in {self.unit_name(plural=True)} is sampled, and a period is charged by its highest sample"
        if self.percentile == 100:
            return f"{sampled}."
        return f"{sampled} once the top {shortest(100 - self.percentile)}% are set aside."


class TimedCalls(UsagePlan):
    """Times each call in steps, such as 30 seconds and then 6, and charges by the minute. Allowances are in minutes."""

    kind = "timed-calls"
    title = "Timed calls"

    first_seconds: int = Field(60, ge=1, le=LONGEST_STEP, title="A call counts as at least, in seconds")
    then_seconds: int = Field(60, ge=1, le=LONGEST_STEP, title="The rest is rounded up to steps of, in seconds")
    call_places: Annotated[int, Field(ge=0, le=6)] | None = Field(
        None, title="Decimal places of each call's cost", description="2 is the cent. Empty rounds only the total."
    )
    call_rounding: Literal["up", "nearest", "down"] = Field("up", title="Each call's cost is rounded")

    @property
    def prices_each_call(self) -> bool:
        """Whether a call has a cost of its own, so that the period's minutes cannot be priced as one quantity."""
        return self.call_places is not None

    @model_validator(mode="after")
    def _has_one_way_to_price(self) -> Self:
        if self.prices_each_call and (self.block or self.tiers):
            raise ValueError("Calls that are priced one by one cannot also be sold in blocks or tiers.")
        return self

    def unit_name(self, *, plural: bool) -> str:
        return "minutes" if plural else "minute"

    def _measure(self) -> str:
        return f"each {self.type} call {self._timing()}."

    def _timing(self) -> str:
        first, then = counted(self.first_seconds, "second"), counted(self.then_seconds, "second")
        return f"counts as at least {first}, and then in steps of {then}"

    def _price(self, tariff: Naming) -> str:
        return super()._price(tariff) + self._rounding()

    @property
    def call_rounding_in_words(self) -> str:
        """How each call's cost is rounded, such as "up to the cent", or nothing if it is not."""
        if self.call_places is None:
            return ""
        place = {0: "the dollar", 2: "the cent"}.get(self.call_places, counted(self.call_places, "decimal place"))
        return f"to {place}" if self.call_rounding == "nearest" else f"{self.call_rounding} to {place}"

    def _rounding(self) -> str:
        return f" Each call's cost is rounded {self.call_rounding_in_words}." if self.call_rounding_in_words else ""


class RateDeck(TimedCalls):
    """Prices and times each call by the longest prefix of its number, in a deck that you import from a spreadsheet.

    A number that the deck lacks takes the price and timing given here. With no price, its call is listed as unrated.
    """

    kind = "rate-deck"
    title = "Calls by rate deck"

    deck: Annotated[str, StringConstraints(pattern="^([0-9a-f]{64})?$")] = Field(
        "", title="The deck's digest", description="Leave this as it is. Importing a deck into the draft fills it in."
    )

    @property
    def prices_each_call(self) -> bool:
        return True

    def _measure(self) -> str:
        return f"each {self.type} call is priced and timed by the longest prefix of its number in the rate deck."

    def _price(self, tariff: Naming) -> str:
        return (
            f"Where the deck does not say, a call {self._timing()}, and each minute is charged as "
            f"{tariff.label(self.element)}.{self._rounding()}"
        )
