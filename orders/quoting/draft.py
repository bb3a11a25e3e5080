"""The desk on which one order is worked out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NoReturn

from orders.eligibility import Customer
from orders.quoting.quote import Refusal, RefusalCode
from orders.quoting.request import Line, OrderRequest
from orders.routing.plan import Plan
from orders.timeline import State, Timeline
from orders.timeline.charge_basis import ChargeBasis
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Key
from tariffs.provisions.base import Rule


@dataclass(frozen=True)
class Routed:
    """A service's latest routing plan. The plan itself is read only for a line that replaces it."""

    since: date | None = None
    plan: Plan | None = None
    own_numbers: frozenset[str] = frozenset()


@dataclass(frozen=True)
class OrderContext:
    """Everything outside the request that an order depends on."""

    catalog: Catalog
    today: date
    by_staff: bool
    customers: Mapping[str, Customer]
    timelines: Mapping[str, Timeline]
    fiber_sites: frozenset[str] = frozenset()
    cut_off_before: bool = False
    """The account has had service stopped for nonpayment."""
    charged_at: frozenset[tuple[date, str, str]] = frozenset()
    """The day, site and element of the account's other one-time charges on the effective date."""
    waiting: Mapping[str, int] = field(default_factory=dict)
    """Services that are on another accepted order, with its number."""
    amendments: int = 0
    """How often the order has been altered since it was first accepted."""
    routing: Mapping[str, Routed] = field(default_factory=dict)


@dataclass(frozen=True)
class Install:
    """Units to charge for. Which is the first is settled when the whole order is known."""

    service: str
    account_id: int
    site: str
    day: date
    key: Key
    quantity: int
    term_months: int
    paragraph: str = ""
    if_priced: bool = False


class Impossible(Exception):
    """The line makes no sense, so its other rules cannot be tested."""


@dataclass
class OrderDraft:
    request: OrderRequest
    situation: OrderContext
    customer: Customer
    ordered_on: date
    day: date
    timelines: dict[str, Timeline] = field(default_factory=dict)
    settled_on: dict[str, date] = field(default_factory=dict)
    """For each service, the day by which the order has taken effect."""
    installs: list[Install] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    not_included: list[str] = field(default_factory=list)


@dataclass
class LineDraft:
    """One line of the order."""

    work: OrderDraft
    line: Line
    day: date

    @property
    def timeline(self) -> Timeline:
        return self.work.timelines[self.line.service]

    @timeline.setter
    def timeline(self, timeline: Timeline) -> None:
        self.work.timelines[self.line.service] = timeline

    @property
    def tariff(self) -> Tariff:
        return self.timeline.tariff

    @property
    def state(self) -> State:
        state = self.timeline.on(self.day)
        assert state
        return state

    def refuse(self, code: RefusalCode, why: Rule | str, instead: str = "", paragraph: str = "") -> None:
        message, paragraph = (why, paragraph) if isinstance(why, str) else (why.sentence(self.tariff), why.paragraph)
        refusal = Refusal(code=code, message=message, paragraph=paragraph, service=self.line.service, instead=instead)
        if refusal not in self.work.refusals:
            self.work.refusals.append(refusal)

    def impossible(self, message: str, code: RefusalCode = "invalid", instead: str = "") -> NoReturn:
        self.refuse(code, message, instead)
        raise Impossible

    def note(self, why: Rule | str) -> None:
        text = why if isinstance(why, str) else f"{why.sentence(self.tariff)} ({why.paragraph})"
        self.work.notes.append(f"{self.line.service}: {text}")

    def settles_on(self, day: date) -> None:
        self.work.settled_on[self.line.service] = max(day, self.work.settled_on.get(self.line.service, day))

    def charge(
        self, kind: str, key: Key, description: str, paragraph: str, recipe: ChargeBasis, day: date | None = None
    ) -> None:
        fact = ChargeFact(day or self.day, self.work.customer.id, kind, key, description, paragraph, recipe)
        self.timeline = replace(self.timeline, charges=(*self.timeline.charges, fact))
