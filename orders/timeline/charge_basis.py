"""The ways in which a one-time amount is worked out. They are stored as JSON, so add fields only with defaults."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True, slots=True)
class Units:
    """A charge for first and further units, at the rate sheet's one-time prices."""

    term_months: int
    first: int
    further: int
    percent_off: Decimal = Decimal(0)
    if_priced: bool = False
    """Charge nothing while the sheet has no price. This is for elements that are priced in another tariff."""
    basis: Literal["units"] = "units"


@dataclass(frozen=True, slots=True)
class Refund:
    """A refund of what was paid for units, less what they would have cost on another term."""

    paid: Units
    paid_on: date
    term_months: int
    basis: Literal["refund"] = "refund"


@dataclass(frozen=True, slots=True)
class MonthsLeft:
    """A charge of a percentage of the customer's monthly price, for each month left before `until`."""

    quantity: int
    percent: Decimal
    until: date
    percent_off: Decimal = Decimal(0)
    basis: Literal["months-left"] = "months-left"


@dataclass(frozen=True, slots=True)
class PresentValue:
    """A charge of the present value of a monthly minimum of calls, for the months left before `until`."""

    calls: int
    annual_rate: Decimal
    term_months: int
    until: date
    basis: Literal["present-value"] = "present-value"


@dataclass(frozen=True, slots=True)
class Fixed:
    """A set amount, with the reason that is shown in place of its arithmetic."""

    cents: int
    why: str
    basis: Literal["fixed"] = "fixed"
    part: str = ""
    """For a part of an exit charge, the code of its provision. Those are worked out afresh whenever they are read."""
    revision: int | None = None


ChargeBasis = Units | Refund | MonthsLeft | PresentValue | Fixed
