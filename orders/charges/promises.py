"""What a customer has promised to keep, and the charge for giving it up early.

A term, a committed discount and a call minimum are all one kind of thing: units, and a day until which to keep them.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from common.errors import Refused
from common.periods import DAY
from orders.timeline import State, Timeline
from orders.timeline.charge_basis import MonthsLeft, PresentValue
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import Key, count, selects
from tariffs.provisions.termination import Termination, UsageCommitment
from tariffs.provisions.usage import VolumeTiers


class NoDiscountRate(Refused):
    """A contract with a call minimum has no rate at which to work out its present value."""


@dataclass(frozen=True)
class Promise:
    """Units that the customer is to keep until the day in `basis`."""

    units: Counter[Key]
    elements: tuple[str, ...]
    """What a unit may be exchanged for and still count as kept."""
    basis: MonthsLeft | PresentValue
    """The charge for giving up one unit."""
    description: str
    """That of the charge, in which `{item}` stands for the item's name."""
    paragraph: str
    ends_with_term: bool = True
    waivable: bool = False
    """The tariff's termination waivers apply to it."""

    def basis_for(self, quantity: int) -> MonthsLeft | PresentValue:
        return replace(self.basis, quantity=quantity) if isinstance(self.basis, MonthsLeft) else self.basis


def promises(timeline: Timeline, state: State, day: date) -> Iterator[Promise]:
    """Yield the promises that bind a service in `state`, and still have time to run on `day`."""
    if state.term and day <= state.term.expires_on:
        yield from _of_term(timeline.tariff, state, state.term, day)
        yield from _of_call_minimum(timeline, state.term, day)
    for discount in state.discounts:
        if discount.termination_percent and day < discount.ends_on:
            yield Promise(
                units=Counter({key: quantity for key, quantity in state.holding.items() if discount.covers(key)}),
                elements=discount.elements,
                basis=MonthsLeft(1, discount.termination_percent, discount.ends_on, discount.percent),
                description=f"Early end of the {discount.name} on {{item}}",
                paragraph=discount.paragraph,
                ends_with_term=False,
            )


def commitment(tariff: Tariff, state: State, key: Key, day: date) -> Termination | None:
    """Return the provision by which the state's term commits an item. One that held when the term began comes first."""
    if not state.term:
        return None
    for rule in (*tariff.rules(Termination, state.term.starts_on), *tariff.rules(Termination, day)):
        if selects(rule.elements, key) and (not rule.only_with or count(rule.only_with, state.holding)):
            return rule
    return None


def _of_term(tariff: Tariff, state: State, term: TermFact, day: date) -> Iterator[Promise]:
    for key, quantity in state.holding.items():
        if rule := commitment(tariff, state, key, day):
            yield Promise(
                units=Counter({key: quantity}),
                elements=rule.elements,
                # To the end that was signed, even if a later order cuts the term short.
                basis=MonthsLeft(1, rule.percent, term.expires_on + DAY),
                description="Early termination of {item}",
                paragraph=rule.paragraph,
                waivable=True,
            )


def _of_call_minimum(timeline: Timeline, term: TermFact, day: date) -> Iterator[Promise]:
    rule, tiers = timeline.tariff.rule(UsageCommitment, day), timeline.tariff.rule(VolumeTiers, day)
    if not (term.minimum_calls and rule and tiers) or term.ends_on > day:
        return  # Nothing but the end of the term gives the minimum up.
    if term.discount_rate is None:
        raise NoDiscountRate(f"The contract of {timeline.code} has no discount rate on record.")
    yield Promise(
        units=Counter([tiers.tier(term.minimum_calls)]),
        elements=(),
        basis=PresentValue(term.minimum_calls, term.discount_rate, term.months, term.expires_on + DAY),
        description="Early termination of the call minimum",
        paragraph=rule.paragraph,
    )
