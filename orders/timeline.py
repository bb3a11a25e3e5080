"""A service as dated facts, and its state on any day as derived from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from common.periods import DAY, FOREVER, Period, last_day_of_term
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH, Holding, Key, selects
from tariffs.provisions.terms import EndsWithTerm, Fallback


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


class TenureFact(NamedTuple):
    """From `day`, the service is this account's, at this site."""

    day: date
    account_id: int
    site_id: int


@dataclass(frozen=True, slots=True)
class State:
    """A run of days over which nothing about the service changes."""

    days: Period
    account_id: int
    site_id: int
    term: TermFact | None
    holding: Holding

    @property
    def term_months(self) -> int:
        return self.term.months if self.term else MONTH_TO_MONTH


@dataclass(frozen=True)
class Timeline:
    """Each kind of fact is in order of date, and then of entry."""

    id: int
    code: str
    tariff: Tariff
    in_service: date
    bill_from: date
    disconnected_on: date | None
    tenures: tuple[TenureFact, ...]
    terms: tuple[TermFact, ...]
    items: tuple[ItemFact, ...]

    @cached_property
    def states(self) -> tuple[State, ...]:
        end = self.disconnected_on or FOREVER
        if end <= self.in_service:
            return ()
        spans = [(term, ends) for term in self.terms if term.starts_on < (ends := term.ends_on)]
        days = [fact[0] for fact in (*self.items, *self.tenures)]
        days += [day for term, ends in spans for day in (term.starts_on, ends)]
        states: list[State] = []
        holding: dict[Key, int] = {}
        for piece in Period(self.in_service, end).split(days):
            day = piece.start
            term = next((term for term, ends in spans if term.starts_on <= day < ends), None)
            if states and states[-1].term and states[-1].term is not term:
                holding = self._after_term(holding, day, renewed=term is not None)
            holding = holding | {fact.key: fact.quantity for fact in self.items if fact.day == day}
            holding = {key: quantity for key, quantity in holding.items() if quantity}
            tenure = next(fact for fact in reversed(self.tenures) if fact.day <= day)
            states.append(State(piece, tenure.account_id, tenure.site_id, term, holding))
        return tuple(states)

    def _after_term(self, holding: Holding, day: date, *, renewed: bool) -> dict[Key, int]:
        ending = [rule for rule in self.tariff.rules(EndsWithTerm, day) if not (renewed and rule.kept_on_renewal)]
        fallbacks = () if renewed else self.tariff.rules(Fallback, day)
        after: dict[Key, int] = {}
        for key, quantity in holding.items():
            if not any(selects(rule.elements, key) for rule in ending):
                variant = next((rule.variant for rule in fallbacks if selects(rule.elements, key)), key.variant)
                becomes = Key(key.element, variant)
                after[becomes] = after.get(becomes, 0) + quantity
        return after

    def on(self, day: date) -> State | None:
        return next((state for state in self.states if day in state.days), None)

    def latest_term(self, day: date) -> TermFact | None:
        """The term that is running on a day, or else the last one before it."""
        return next((state.term for state in reversed(self.states) if state.term and state.days.start <= day), None)

    def with_term(self, term: TermFact) -> "Timeline":
        return replace(self, terms=tuple(sorted([*self.terms, term], key=lambda each: each.starts_on)))
