"""How a service differs from one day to the next. All of a day's orders make one transition."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeVar

from common.periods import DAY, add_months
from orders.timeline import State, Timeline
from orders.timeline.booking import Booking
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import Key, selects
from tariffs.provisions.base import Rule
from tariffs.provisions.changing import Exchange, Move, PlanChange
from tariffs.provisions.termination import ReplacementWaiver, Speed

R = TypeVar("R", bound=Rule)


class Exchanged(NamedTuple):
    """Units of one item that took the place of as many of another."""

    old: Key
    new: Key
    quantity: int
    rule: Exchange


@dataclass(frozen=True)
class Transition:
    """A service on the eve of a day and on the day itself. Either is None outside the service's life."""

    timeline: Timeline
    day: date
    before: State | None
    after: State | None
    bookings: tuple[Booking, ...]
    """Those that take effect on the day, including earlier ones whose items waited for it."""

    @property
    def tariff(self) -> Tariff:
        return self.timeline.tariff

    @cached_property
    def exchanges(self) -> list[Exchanged]:
        return self._pair_units()

    def rules(self, kind: type[R]) -> list[R]:
        """Return the provisions of a kind under which the day's orders were accepted, in their latest versions."""
        by_code = {}
        for booking in self.bookings:
            by_code.update({rule.code: rule for rule in booking.rules_of(kind, self.tariff)})
        return list(by_code.values())

    def added(self) -> Counter[Key]:
        """Return the units that the service gains."""
        if not self.after:
            return Counter()
        return Counter(self.after.holding) - Counter(self.after.carried)

    def removed(self) -> Counter[Key]:
        """Return the units that a service gives up while it goes on."""
        if not self.after:
            return Counter()
        return Counter(self.after.carried) - Counter(self.after.holding)

    def broken_term(self) -> TermFact | None:
        """Return the term that ends on this day before its time, if one does."""
        term = self.before.term if self.before else None
        if term and self.day <= term.expires_on and not (self.after and self.after.term == term):
            return term
        return None

    def new_term(self) -> TermFact | None:
        """Return the term that is signed to start on this day, if one is."""
        term = self.after.term if self.after else None
        return term if term and term.starts_on == self.day and not term.renewal else None

    def move(self) -> Booking | None:
        """Return the booking that moves the service on this day. Of several, one to another office prevails."""
        if not (self.before and self.after):
            return None
        moves = [booking for booking in self.bookings if booking.action == "move" and booking.day == self.day]
        if self.before.site == self.after.site:  # Only the office can have changed, and only the carrier asks that.
            moves = [booking for booking in moves if booking.required_by_carrier]
        return prevailing_move(moves)

    def paid_move_rule(self) -> Move | None:
        """Return the provision for this day's move, unless there is no move or the carrier bears it."""
        move = self.move()
        return move.move_rule(self.tariff) if move and not move.is_free_move(self.tariff) else None

    def booking_for(self, key: Key) -> Booking:
        """Return the booking that accounts for a change in an item: the last to name its element, or else the last."""
        naming = [
            booking for booking in self.bookings if key.element in {named.element for named in booking.quantities}
        ]
        return (naming or self.bookings)[-1]

    def _pair_units(self) -> list[Exchanged]:
        """Match units that go with units that come, one for one, as far as the provisions allow."""
        if not (self.before and self.after):
            return []
        going, coming = self.removed(), self.added()
        exchanges = []
        for rule in self._exchange_rules():
            # The slowest newcomer takes the fastest unit that it can, which leaves the most pairs to be made.
            for new in sorted(coming, key=rule.speed_of):
                for old in sorted(going, key=lambda key: (-rule.speed_of(key), key)):
                    quantity = min(going[old], coming[new])
                    if quantity and rule.allows(old, new):
                        exchanges.append(Exchanged(old, new, quantity, rule))
                        going[old] -= quantity
                        coming[new] -= quantity
        return exchanges

    def _exchange_rules(self) -> list[Exchange]:
        """Return the day's provisions for exchanges, with the other two kinds that allow one put in the same form."""
        rules = self.rules(Exchange)
        for plan in self.rules(PlanChange):
            rules.append(Exchange(elements=plan.elements, paragraph=plan.paragraph))
        speed = self.tariff.rule(Speed, self.day)
        if speed and speed.by_element:
            for waiver in self.rules(ReplacementWaiver):
                if waiver.speed == "higher" and not waiver.product and self.meets_age_and_term(waiver):
                    elements, speeds = tuple(speed.by_element), speed.by_element
                    rules.append(
                        Exchange(elements=elements, speeds=speeds, installation=True, paragraph=waiver.paragraph)
                    )
        return rules

    def meets_age_and_term(self, waiver: ReplacementWaiver) -> bool:
        """Return whether the service has been in long enough, and is on the right length of term, for a waiver."""
        months = self.before.term_months if self.before else 0
        old_enough = add_months(self.timeline.in_service, waiver.months_in_service) <= self.day
        return old_enough and (not waiver.months or months in waiver.months)

    def is_new_plan(self, key: Key) -> bool:
        """Return whether an item comes today in place of a plan that is another element altogether."""
        swapped = any(fact.plan_change and (fact.day, fact.key) == (self.day, key) for fact in self.timeline.items)
        return swapped and any(selects(rule.also_between_elements, key) for rule in self.rules(PlanChange))


def prevailing_move(moves: list[Booking]) -> Booking | None:
    """Return the one of a day's moves that sets its terms: a customer's before the carrier's, then the furthest."""
    return max(reversed(moves), key=lambda move: (not move.required_by_carrier, not move.same_office), default=None)


def transition_on(timeline: Timeline, day: date) -> Transition:
    waited = {fact.order_id for fact in timeline.items if fact.day == day}
    bookings = []
    for booking in timeline.bookings:
        has_waited = booking.day < day and booking.order_id in waited and booking.quantities
        if not booking.void and (booking.day == day or has_waited):
            bookings.append(booking)
    return Transition(timeline, day, timeline.on(day - DAY), timeline.on(day), tuple(bookings))


def transitions(timeline: Timeline) -> list[Transition]:
    """Return a transition for each day on which an order changes the service, in order of date."""
    days = {booking.day for booking in timeline.bookings if not booking.void}
    days.update(fact.day for fact in timeline.items if fact.order_id is not None)
    found = [transition_on(timeline, day) for day in sorted(days)]
    return [change for change in found if change.bookings and (change.before or change.after)]
