"""A service as dated facts, and its state on any day as derived from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, partial

from common.periods import BEGINNING, DAY, FOREVER, Period
from orders.timeline.booking import UNSAVED, Booking
from orders.timeline.contract_months import price_days
from orders.timeline.facts import ChargeFact, DeferralFact, DiscountFact, ItemFact, SuspensionFact, TenureFact, TermFact
from orders.timeline.renewing import renewal_of, with_renewals
from orders.timeline.spending import UsageReader
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH, Holding, Key, selects
from tariffs.provisions.contract_prices import ContractPriceRule
from tariffs.provisions.renewal import AutomaticRenewal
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
    """Items whose price lock runs from a change of plan, and not from the term's start, with the day of the change."""
    discounts: tuple[DiscountFact, ...]
    carried: Holding = field(default_factory=dict)
    """What the service would hold if no item had been added or removed on the first of these days."""
    last_term: TermFact | None = None
    """With no term, the one that the service last had."""
    suspension: SuspensionFact | None = None
    """The seasonal suspension that lowers its prices."""
    endless: bool = False
    """It stands for all the automatic renewals to come, and `term` is only the first of them."""

    @property
    def term_months(self) -> int:
        return self.term.months if self.term else MONTH_TO_MONTH

    @property
    def price_months(self) -> int:
        """The length of term whose prices the service pays. An automatic renewal may keep those of a longer one."""
        return self.term.priced_by.months if self.term else MONTH_TO_MONTH

    @property
    def percent_off_everything(self) -> Decimal:
        """The total of the discounts that cover every rate."""
        return _percent_off_everything(self.discounts)


@dataclass(frozen=True)
class Timeline:
    """One service's whole history, past and planned.

    Terms and tenures are in order of date. Of two item facts for one item and day, the later entered holds.
    """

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
    bookings: tuple[Booking, ...] = ()
    """What orders have asked of the service, in order of acceptance. The facts that were not imported follow."""
    usage: UsageReader | None = field(default=None, compare=False, repr=False)
    """Only a spending commitment asks it anything. With none, the service has had no usage."""

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The service's states in order of date, from its first day until it is disconnected.

        The last may be `endless`. Use `on` or `states_in` wherever the term or the prices matter.
        """
        return self._derive_states()

    def states_in(self, days: Period) -> list[State]:
        """Return the states that have any of these days, with each automatic renewal as states of its own."""
        found: list[State] = []
        for state in self.states:
            if state.days.start < days.end and days.start < state.days.end:
                found += self._renewed_states(state, days) if state.endless else [state]
        return found

    def _renewed_states(self, endless: State, days: Period) -> Iterator[State]:
        term = endless.term
        while term and term.starts_on < days.end:
            if days.start < term.ends_on:
                for piece in Period(term.starts_on, term.ends_on).split(price_days(self.tariff, term)):
                    if piece.overlap(days):
                        yield replace(endless, days=piece, term=term, endless=False)
            term = renewal_of(self.tariff, term)

    def _derive_states(self) -> tuple[State, ...]:
        end = self.disconnected_on or FOREVER
        if end <= self.in_service:
            return ()
        # `ends_on` is computed, so read it once for each term: a bill run derives the states of every service.
        term_ends = [(term, term.ends_on) for term in self.terms]
        endless_from = None
        if term_ends and self.tariff.has(AutomaticRenewal):
            term_ends, endless_from = self._with_renewals(term_ends)
        change_days = self._change_days(term_ends)
        if endless_from:
            change_days = [day for day in change_days if day <= endless_from]
        last_term = None
        states: list[State] = []
        # States share these two dicts, so each is replaced and never changed in place.
        holding: dict[Key, int] = {}
        repriced: dict[Key, date] = {}
        for days in Period(self.in_service, end).split(change_days):
            day = days.start
            term = _term_on(term_ends, day)
            if states and states[-1].term is not term:
                if term and term.priced_by is term:  # Any other goes on from the prices paid.
                    repriced = {}
                if states[-1].term:
                    last_term = None if term else states[-1].term
                    renewed = term is not None
                    question = "after a term", self.tariff.era(day), renewed, *holding.items()
                    holding = self.tariff.remember(question, partial(self._after_term, holding, day, renewed))
            if self.tariff.completion_days:
                holding = self.tariff.completed(holding, day)
            carried = holding
            if facts := [fact for fact in self.items if fact.day == day]:
                repriced = repriced | {fact.key: day for fact in facts if fact.plan_change and fact.key not in holding}
                holding = holding | {fact.key: fact.quantity for fact in facts}
                holding = {key: quantity for key, quantity in holding.items() if quantity}
                if self.tariff.completion_days:
                    holding = self.tariff.completed(holding, day)
            tenure = self.tenure_on(day)
            discounts = self._discounts_on(day) if self.discounts else ()
            suspension = self.suspension_on(day) if self.suspensions else None
            # By position, because keywords would slow the bill run.
            states.append(
                State(
                    days,
                    tenure.account_id,
                    tenure.site,
                    term,
                    holding,
                    repriced,
                    discounts,
                    carried,
                    None if term else last_term,
                    suspension if suspension and suspension.seasonal else None,
                    day == endless_from,
                )
            )
        return tuple(states)

    def _discounts_on(self, day: date) -> tuple[DiscountFact, ...]:
        return tuple(discount for discount in self.discounts if discount.starts_on <= day < discount.ends_on)

    def _with_renewals(self, signed: list[tuple[TermFact, date]]) -> tuple[list[tuple[TermFact, date]], date | None]:
        """Return the terms and their ends with the automatic renewals, and the day from which those are endless."""
        last_change = max([*self._change_days(signed), *self.tariff.provision_days, self.disconnected_on or BEGINNING])
        terms, endless_from = with_renewals(self.tariff, self.terms, self.bookings, self.disconnected_on, last_change)
        return [(term, term.ends_on) for term in terms], endless_from

    def _change_days(self, term_ends: Sequence[tuple[TermFact, date]]) -> list[date]:
        """Return every day on which a new state may begin, in no order."""
        days = [fact.day for fact in self.items] + [fact.day for fact in self.tenures]
        days += self.tariff.completion_days
        if self.bookings:
            days += [booking.day for booking in self.bookings if not booking.void]
        for term, ends_on in term_ends:
            if term.starts_on < ends_on:  # A voided term has no days.
                days += [term.starts_on, ends_on]
                if self.tariff.has(ContractPriceRule):
                    days += price_days(self.tariff, term)
        for suspension in self.suspensions:
            if suspension.seasonal:
                days += [day for day in (suspension.starts_on, suspension.over_on) if day < FOREVER]
        for discount in self.discounts:
            days += [discount.starts_on, discount.ends_on]
        return days

    def _after_term(self, holding: Holding, day: date, renewed: bool) -> dict[Key, int]:
        """Return what is held once a term ends: some items end with it, and some fall back to another variant."""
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
        """Return the state on a day, or None if the service has not started or has been disconnected."""
        for state in self.states:
            if state.days.start <= day < state.days.end:
                return next(self._renewed_states(state, Period(day, day + DAY))) if state.endless else state
        return None

    def tenure_on(self, day: date) -> TenureFact:
        """Return the owner and site on a day. A day before the service starts gets the first."""
        for fact in reversed(self.tenures):
            if fact.day <= day:
                return fact
        return self.tenures[0]

    def latest_term(self, day: date) -> TermFact | None:
        """Return the term that is running on a day, or else the last one before it."""
        for state in reversed(self.states):
            if state.term and state.days.start <= day:
                return (self.on(day) or state).term if state.endless else state.term
        return None

    def renewal_after(self, term: TermFact) -> TermFact | None:
        """Return the automatic renewal that follows a term as things stand, or None if none does."""
        state = self.on(term.ends_on)
        return state.term if state and state.term and state.term.renewal else None

    def has_had(self, key: Key, *, before: date) -> bool:
        """Return whether the service was imported with an item, or was given it before a day."""
        facts = [fact for fact in self.items if fact.key == key and fact.quantity]
        return any(fact.order_id is None or fact.day < before for fact in facts)

    def suspension_on(self, day: date) -> SuspensionFact | None:
        for suspension in self.suspensions:
            if suspension.starts_on <= day < suspension.over_on:
                return suspension
        return None

    @property
    def first_billed_day(self) -> date:
        """`bill_from`, or the day of the first order or one-time charge if that is earlier."""
        return self._first_billed_day()

    def _first_billed_day(self) -> date:
        days = [charge.day for charge in self.charges] + [booking.day for booking in self.bookings]
        return min([self.bill_from, *days])

    def with_term(self, term: TermFact) -> "Timeline":
        """Return a copy with one more term."""
        return replace(self, terms=tuple(sorted([*self.terms, term], key=lambda fact: fact.starts_on)))

    def without_renewal_on(self, day: date) -> "Timeline":
        """Return a copy in which the customer has stopped the automatic renewal that would begin on `day`."""
        notice = Booking(UNSAVED, "non-renew", day, day, self.tenure_on(day).account_id, cycle_day=1)
        return replace(self, bookings=(*self.bookings, notice))

    def without_terms_from(self, day: date) -> "Timeline":
        """Return a copy in which the term running on `day` is cut short, and any later term is voided."""
        terms = []
        for term in self.terms:
            if term.ends_on > day:
                term = replace(term, cut_short_on=max(day, term.starts_on))
            terms.append(term)
        return replace(self, terms=tuple(terms))


def _term_on(term_ends: Sequence[tuple[TermFact, date]], day: date) -> TermFact | None:
    for term, ends_on in term_ends:
        if term.starts_on <= day < ends_on:
            return term
    return None


def _percent_off_everything(discounts: Sequence[DiscountFact]) -> Decimal:
    return sum((discount.percent for discount in discounts if not discount.elements), Decimal(0))
