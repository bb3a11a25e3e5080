"""What one line of an order asks of a service, with the evidence on which it was accepted.

Bookings are stored as JSON, so add fields only with defaults.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from pydantic import PlainSerializer, PlainValidator

from orders.timeline.charge_basis import Fixed
from orders.timeline.facts import ChargeFact, DiscountFact
from tariffs.catalog import Tariff
from tariffs.keys import Key
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tariffs.provisions.billing import SeasonalSuspension
from tariffs.provisions.changing import ChangeRule, Move, PackageCredits, Suspension, Transfer
from tariffs.provisions.installation import ConversionCredit, FreeInstallation
from tariffs.provisions.termination import Waiver

R = TypeVar("R", bound=Rule)

UNSAVED = 0
"""The order id in a quote that has not been stored."""

AT_TERM_END = ("renew", "non-renew")
"""The actions that take effect when the present term ends, whatever day their order asks for."""


def _rule_as_json(rule: Rule) -> dict[str, Any]:
    return {"kind": rule.kind} | rule.model_dump(mode="json", exclude_defaults=True, exclude={"note"})


def _rule_from_json(stored: dict[str, Any]) -> Rule:
    return KINDS[stored["kind"]](**{name: value for name, value in stored.items() if name != "kind"})


_StoredKey = Annotated[Key, PlainSerializer(str), PlainValidator(Key.parse)]
_StoredRule = Annotated[Rule, PlainSerializer(_rule_as_json), PlainValidator(_rule_from_json)]


@dataclass(frozen=True)
class Successor:
    """A service that starts as another is given up, and may be taking its place."""

    product: str
    term_months: int
    kbps: int | None
    """None if it is not a digital service."""
    named: bool
    """The order says that this is the replacement."""
    same_order: bool = False
    site: str | None = None
    holding: Mapping[_StoredKey, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Overridden:
    """An amount that staff set in place of a derived charge."""

    replaces: ChargeFact
    amount: Fixed


@dataclass(frozen=True)
class Booking:
    """One line of an order, in the tariff's own keys. It says what is wanted, and never what that costs."""

    order_id: int
    action: str
    day: date
    ordered_on: date
    account_id: int
    cycle_day: int
    """That of the account which has the service afterwards."""

    # What is wanted.
    offering: str = ""
    """The code of a new service's offering."""
    quantities: Mapping[_StoredKey, int] = field(default_factory=dict)
    term_months: int | None = None
    minimum_calls: int | None = None
    discount_rate: Decimal | None = None
    site: str = ""
    same_office: bool = False
    buyer_id: int | None = None
    discounts: tuple[DiscountFact, ...] = ()
    ends_discount: str = ""
    """The code of a discount plan that is to stop."""
    for_nonpayment: bool = False
    has_other_work: bool = False
    """It asks for something that leaves no fact on the timeline, such as a printed report or a routing plan."""

    # The evidence that waivers ask for.
    rules: tuple[_StoredRule, ...] | None = None
    """The provisions that decide its waivers, as they were at acceptance. None reads them from the tariff."""
    switching: bool = False
    """A business in good standing was leaving another carrier."""
    required_by_carrier: bool = False
    replaced_by_outside: Successor | None = None
    replaced_by_service: str = ""
    successors: tuple[Successor, ...] = ()
    """The account's services that start on the same day, if they are named or are at the same site."""
    moves_with_others: bool = False
    """Another of the account's services of the same offering moves on the same day."""

    # What the tariff, or staff, tie to the order.
    not_first: tuple[_StoredKey, ...] = ()
    """Items whose first-unit price another service of the order has paid."""
    deferred: bool = False
    overrides: tuple[Overridden, ...] = ()
    charges_stored: bool = False
    """A format 1 release worked out its charges and stored them, and they stand."""
    baseline: tuple[ChargeFact, ...] | None = None
    """For such an order, the charges that were derived for it when a later release first changed the service."""

    void: bool = False
    """Another order has taken away what it depends on, so it does nothing."""
    id: int | None = None

    # Also what is wanted.
    signed_rates: Mapping[_StoredKey, Decimal] = field(default_factory=dict)
    commitment: Decimal | None = None

    seller_cycle_day: int | None = None
    """For a transfer, the cycle day of the account that gives the service up."""

    def rules_of(self, kind: type[R], tariff: Tariff) -> tuple[R, ...]:
        """Return the provisions of a kind under which it was accepted. The kind must be one of `rules_to_keep`."""
        if self.rules is None:
            return tariff.rules(kind, self.ordered_on)
        return tuple(rule for rule in self.rules if isinstance(rule, kind))

    def move_rule(self, tariff: Tariff) -> Move:
        """Return the provision for a move between this booking's offices, or the default one."""
        office = "same" if self.same_office else "other"
        return next((rule for rule in self.rules_of(Move, tariff) if rule.office in ("any", office)), Move())

    def seasonal_rule(self, tariff: Tariff) -> SeasonalSuspension | None:
        """Return the provision under which this is a suspension that the customer asks for, if it is one."""
        if self.action != "suspend" or self.for_nonpayment or self.required_by_carrier:
            return None
        return next(iter(self.rules_of(SeasonalSuspension, tariff)), None)

    def is_free_move(self, tariff: Tariff) -> bool:
        """Return whether this is a move that the carrier requires, and does not charge for."""
        return self.action == "move" and self.required_by_carrier and self.move_rule(tariff).free_if_required


def rules_to_keep(tariff: Tariff, ordered_on: date) -> tuple[Rule, ...]:
    """Return the provisions that decide what an order is spared, which a later revision must not change for it."""
    kinds = ChangeRule, Waiver, FreeInstallation, ConversionCredit
    deciding = [rule for rule in tariff.rules(Rule, ordered_on) if isinstance(rule, kinds)]
    return tuple(rule for rule in deciding if not isinstance(rule, Transfer | Suspension | PackageCredits))
