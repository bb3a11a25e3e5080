"""The ways in which a one-time amount is worked out. They are stored as JSON, so add fields only with defaults."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True, slots=True)
class Units:
    """First and further units at the sheet's one-time prices."""

    term_months: int
    first: int
    further: int
    percent_off: Decimal = Decimal(0)
    if_priced: bool = False
    """It is priced elsewhere, so it costs nothing until staff enter a price."""
    basis: Literal["units"] = "units"


@dataclass(frozen=True, slots=True)
class Refund:
    """What was paid for units, less what they would have cost on another term."""

    paid: Units
    paid_on: date
    term_months: int
    basis: Literal["refund"] = "refund"


@dataclass(frozen=True, slots=True)
class MonthsLeft:
    """A share of the customer's monthly price, for the months up to a day."""

    quantity: int
    percent: Decimal
    until: date
    percent_off: Decimal = Decimal(0)
    basis: Literal["months-left"] = "months-left"


@dataclass(frozen=True, slots=True)
class PresentValue:
    """What a monthly minimum of calls up to a day is worth now."""

    calls: int
    annual_rate: Decimal
    term_months: int
    until: date
    basis: Literal["present-value"] = "present-value"


@dataclass(frozen=True, slots=True)
class Fixed:
    cents: int
    why: str
    basis: Literal["fixed"] = "fixed"


ChargeBasis = Units | Refund | MonthsLeft | PresentValue | Fixed
