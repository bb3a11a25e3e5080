"""The dated facts that make up a service."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import DAY, FOREVER, last_day_of_term
from orders.timeline.charge_basis import ChargeBasis
from tariffs.keys import Key, selects
from tariffs.provisions.renewal import AutomaticRenewal


@dataclass(frozen=True, slots=True)
class Renewal:
    """How a term came to begin by itself."""

    number: int
    """1 for the first renewal of the term that was signed."""
    rule: AutomaticRenewal
    previous: "TermFact" = field(compare=False, repr=False)
    signed: "TermFact" = field(compare=False, repr=False)
    priced_by: "TermFact | None" = field(compare=False, repr=False)
    """The earlier term whose prices it keeps, or None if it takes those of its own first day."""

    @property
    def deadline(self) -> date:
        """The last day on which the customer can stop it."""
        return self.rule.deadline(self.previous.expires_on)


@dataclass(frozen=True, slots=True)
class TermFact:
    """A commitment to keep the service for `months` months from `starts_on`."""

    months: int
    starts_on: date
    cut_short_on: date | None = None
    signed_rates: Mapping[Key, Decimal] = field(default_factory=dict)
    minimum_calls: int | None = None
    discount_rate: Decimal | None = None
    id: int | None = field(default=None, compare=False)
    order_id: int | None = None
    """None for a term that was imported, or that is an automatic renewal."""
    commitment: Decimal | None = None
    """The dollars that the customer promises to spend, in each stretch of time that the tariff names."""
    renewal: Renewal | None = None
    """Set for an automatic renewal. Those are derived, and are never among a timeline's own `terms`."""

    @property
    def signed(self) -> "TermFact":
        """The term that was signed: this one, or the one from which it has renewed."""
        return self.renewal.signed if self.renewal else self

    @property
    def priced_by(self) -> "TermFact":
        """The term whose length and first day choose its prices: this one, unless it keeps those of an earlier."""
        return (self.renewal and self.renewal.priced_by) or self

    @property
    def expires_on(self) -> date:
        """The last day of the term, if it runs its full length."""
        return last_day_of_term(self.starts_on, self.months)

    @property
    def ends_on(self) -> date:
        """The first day that is no longer under the term."""
        return self.cut_short_on or self.expires_on + DAY


class ItemFact(NamedTuple):
    """The quantity of one item that the service has from `day` on."""

    day: date
    key: Key
    quantity: int
    plan_change: bool = False
    """Part of a swap of plans: it is not a removal, and it takes that day's prices."""
    order_id: int | None = None


class TenureFact(NamedTuple):
    """The account that owns the service, and its site, from `day` on."""

    day: date
    account_id: int
    site: str


@dataclass(frozen=True, slots=True)
class ChargeFact:
    """A one-time charge.

    It keeps the recipe and not the amount, so that a back-dated price applies to it.
    """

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
    """An agreement to pay one order's deferred charges for the service over `months` billing periods."""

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
    """A percentage off monthly prices, from `starts_on` up to and not including `ends_on`."""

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
    order_id: int | None = None
    stopped_on: date | None = None
    """The day of the order that stopped it, if one did."""
    agreed_until: date | None = None
    """What `ends_on` was before it was stopped."""

    def covers(self, key: Key) -> bool:
        return not self.elements or selects(self.elements, key)


@dataclass(frozen=True, slots=True)
class SuspensionFact:
    """A pause in service. `ends_on` is the day on which it is restored, or None until then."""

    starts_on: date
    ends_on: date | None = None
    for_nonpayment: bool = False
    id: int | None = None
    order_id: int | None = None
    seasonal: bool = False
    """The customer asked for it under the tariff, so it lowers the prices."""
    lapses_on: date | None = None
    """The day on which it is over without an order, if there is one."""

    @property
    def over_on(self) -> date:
        """The first day that is no longer suspended, which may be FOREVER."""
        return self.ends_on or self.lapses_on or FOREVER
