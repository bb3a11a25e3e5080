"""The dated facts that make up a service."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import DAY, last_day_of_term
from orders.timeline.charge_basis import ChargeBasis
from tariffs.keys import Key, selects


@dataclass(frozen=True, slots=True)
class TermFact:
    months: int
    starts_on: date
    cut_short_on: date | None = None
    signed_rates: Mapping[Key, Decimal] = field(default_factory=dict)
    minimum_calls: int | None = None
    discount_rate: Decimal | None = None
    id: int | None = field(default=None, compare=False)

    @property
    def expires_on(self) -> date:
        return last_day_of_term(self.starts_on, self.months)

    @property
    def ends_on(self) -> date:
        """The first day that is no longer under the term."""
        return self.cut_short_on or self.expires_on + DAY


class ItemFact(NamedTuple):
    """From `day`, the service has this many."""

    day: date
    key: Key
    quantity: int
    plan_change: bool = False
    """Part of a swap of plans: it is not a removal, and it takes that day's prices."""


class TenureFact(NamedTuple):
    """From `day`, the service is this account's, at this site."""

    day: date
    account_id: int
    site: str


@dataclass(frozen=True, slots=True)
class ChargeFact:
    """A one-time charge. It keeps the recipe and not the amount, so a back-dated price reaches it."""

    day: date
    account_id: int
    kind: str
    key: Key
    description: str
    paragraph: str
    recipe: ChargeBasis
    deferred: bool = False
    order_id: int | None = None


@dataclass(frozen=True, slots=True)
class DeferralFact:
    """The service's deferred charges of one order are paid over `months` billing periods."""

    day: date
    months: int
    cycle_day: int
    ahead: tuple[ChargeFact, ...] = ()
    """The same order's deferred charges for earlier services, so that the order as a whole is rounded once."""
    settled_on: date | None = None
    order_id: int | None = None
    id: int | None = None


@dataclass(frozen=True, slots=True)
class DiscountFact:
    plan: str
    name: str
    paragraph: str
    percent: Decimal
    starts_on: date
    ends_on: date
    elements: tuple[str, ...] = ()
    """Empty for a discount on every rate."""
    termination_percent: Decimal | None = None
    id: int | None = None

    def covers(self, key: Key) -> bool:
        return not self.elements or selects(self.elements, key)


@dataclass(frozen=True, slots=True)
class SuspensionFact:
    starts_on: date
    ends_on: date | None = None
    for_nonpayment: bool = False
    id: int | None = None
