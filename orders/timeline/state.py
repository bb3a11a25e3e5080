"""A service as dated facts, and its state on any day as derived from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, partial

from common.periods import FOREVER, Period
from orders.timeline.facts import ChargeFact, DeferralFact, DiscountFact, ItemFact, SuspensionFact, TenureFact, TermFact
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH, Holding, Key, selects
from tariffs.provisions.terms import EndsWithTerm, Fallback


@dataclass(frozen=True, slots=True)
class State:
    """A run of days over which nothing about the service changes."""

    days: Period
    account_id: int
    site: str
    term: TermFact | None
    holding: Holding
    repriced: Mapping[Key, date]
    """Items whose lock runs from a change of plan, and not from the term's start."""
    discounts: tuple[DiscountFact, ...]

    @property
    def term_months(self) -> int:
        return self.term.months if self.term else MONTH_TO_MONTH

    @property
    def percent_off_everything(self) -> Decimal:
        return sum((discount.percent for discount in self.discounts if not discount.elements), Decimal(0))


@dataclass(frozen=True)
class Timeline:
    """Terms and tenures are in order of date. Of two item facts for one day, the later entered holds."""

    id: int
    code: str
    tariff: Tariff
    in_service: date
    bill_from: date
    disconnected_on: date | None
    tenures: tuple[TenureFact, ...]
    terms: tuple[TermFact, ...] = ()
    items: tuple[ItemFact, ...] = ()
    charges: tuple[ChargeFact, ...] = ()
    deferrals: tuple[DeferralFact, ...] = ()
    discounts: tuple[DiscountFact, ...] = ()
    suspensions: tuple[SuspensionFact, ...] = ()

    @cached_property
    def states(self) -> tuple[State, ...]:
        end = self.disconnected_on or FOREVER
        if end <= self.in_service:
            return ()
        spans = [(term, ends) for term in self.terms if term.starts_on < (ends := term.ends_on)]
        days = [fact.day for fact in self.items] + [fact.day for fact in self.tenures]
        days += [day for term, ends in spans for day in (term.starts_on, ends)]
        days += [day for each in self.discounts for day in (each.starts_on, each.ends_on)]
        states: list[State] = []
        holding: dict[Key, int] = {}
        repriced: dict[Key, date] = {}
        for piece in Period(self.in_service, end).split(days):
            day = piece.start
            term = next((term for term, ends in spans if term.starts_on <= day < ends), None)
            if states and states[-1].term is not term:
                repriced = {}
                if states[-1].term:
                    question = "after a term", self.tariff.era(day), term is not None, *holding.items()
                    holding = self.tariff.remember(question, partial(self._after_term, holding, day, term is not None))
            if facts := [fact for fact in self.items if fact.day == day]:
                repriced = repriced | {fact.key: day for fact in facts if fact.plan_change and fact.key not in holding}
                holding = holding | {fact.key: fact.quantity for fact in facts}
                holding = {key: quantity for key, quantity in holding.items() if quantity}
            tenure = self.tenure_on(day)
            discounts = tuple(each for each in self.discounts if each.starts_on <= day < each.ends_on)
            states.append(State(piece, tenure.account_id, tenure.site, term, holding, repriced, discounts))
        return tuple(states)

    def _after_term(self, holding: Holding, day: date, renewed: bool) -> dict[Key, int]:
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
        for state in self.states:
            if state.days.start <= day < state.days.end:
                return state
        return None

    def tenure_on(self, day: date) -> TenureFact:
        for fact in reversed(self.tenures):
            if fact.day <= day:
                return fact
        return self.tenures[0]

    def latest_term(self, day: date) -> TermFact | None:
        """The term that is running on a day, or else the last one before it."""
        return next((state.term for state in reversed(self.states) if state.term and state.days.start <= day), None)

    def suspension_on(self, day: date) -> SuspensionFact | None:
        return next((each for each in self.suspensions if each.starts_on <= day < (each.ends_on or FOREVER)), None)

    @property
    def first_billed_day(self) -> date:
        return min([self.bill_from, *(charge.day for charge in self.charges)])

    def with_term(self, term: TermFact) -> "Timeline":
        return replace(self, terms=tuple(sorted([*self.terms, term], key=lambda each: each.starts_on)))

    def without_terms_from(self, day: date) -> "Timeline":
        """Cuts the running term short, and voids any that has not begun."""
        terms = (
            replace(term, cut_short_on=max(day, term.starts_on)) if term.ends_on > day else term for term in self.terms
        )
        return replace(self, terms=tuple(terms))
