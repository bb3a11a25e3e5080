"""A service's one-time charges, as they follow from its timeline.

Termination, installation, change charges and conversion credits are derived from how the service differs from one day
to the next, so they cannot depend on how the orders were put. Only an order's own fees are stored.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from common.periods import DAY
from orders.charges import agreed, one_time
from orders.charges._exit_parts import exit_charges
from orders.charges.changing import change_charges
from orders.charges.installation import conversion_credit, installation
from orders.charges.termination import termination
from orders.charges.transition import Transition, transitions
from orders.timeline import Timeline
from orders.timeline.charge_basis import Units
from orders.timeline.facts import ChargeFact
from tariffs.provisions.base import Rule


class DayCharges(NamedTuple):
    charges: list[ChargeFact]
    spared_by: list[Rule]
    """The provisions that waived something."""


def one_time_facts(timeline: Timeline) -> list[ChargeFact]:
    """Return all of a service's one-time charges, past and to come, in order of date."""
    stored = one_time.standing(timeline)
    released = {booking.order_id for booking in timeline.bookings if booking.charges_stored}
    if all(booking.charges_stored and booking.baseline is None for booking in timeline.bookings):
        return [_with_payer(timeline, fact) for fact in stored]  # No order has touched it since format 1.

    derived = derived_facts(timeline)
    facts = [fact for fact in derived if fact.order_id not in released]
    if released:
        baseline = [fact for booking in timeline.bookings for fact in booking.baseline or ()]
        theirs = [fact for fact in derived if fact.order_id in released]
        facts += agreed.with_stored(
            timeline, [fact for fact in stored if fact.order_id in released], was=baseline, now=theirs
        )
    facts += [_with_discount(timeline, fact) for fact in stored if fact.order_id not in released]
    return [_with_payer(timeline, fact) for fact in sorted(facts, key=lambda fact: fact.day)]


def derived_facts(timeline: Timeline) -> list[ChargeFact]:
    """Return the charges that follow from every change to the service, whatever format 1 stored for them."""
    facts: list[ChargeFact] = []
    for change in transitions(timeline):
        facts += charges_of_day(change, earlier=facts).charges
    return facts


def charges_of_day(change: Transition, earlier: Sequence[ChargeFact] = ()) -> DayCharges:
    """Return what one day's change costs. Credits and limits look back to the `earlier` days' charges."""
    spared_by: list[Rule] = []
    by_tariff = [
        *termination(change, spared_by),
        *exit_charges(change, earlier, spared_by),
        *installation(change, spared_by),
        *change_charges(change),
        *conversion_credit(change, earlier),
    ]
    charges = []
    for fact in by_tariff:
        charges += _overridden(change, fact)
    return DayCharges(charges, spared_by)


def _overridden(change: Transition, fact: ChargeFact) -> list[ChargeFact]:
    for booking in change.bookings:
        for override in booking.overrides:
            if (booking.order_id, override.replaces.kind, override.replaces.key) == (
                fact.order_id,
                fact.kind,
                fact.key,
            ):
                fixed = replace(fact, recipe=override.amount)
                return agreed.moved(change.timeline, [fixed], was=[override.replaces], now=[fact])
    return [fact]


def _with_discount(timeline: Timeline, fee: ChargeFact) -> ChargeFact:
    """Give a fee the discount on every rate that the service has on its day."""
    state = timeline.on(fee.day) or timeline.on(fee.day - DAY)
    if state and isinstance(fee.recipe, Units):
        return replace(fee, recipe=replace(fee.recipe, percent_off=state.percent_off_everything))
    return fee


def _with_payer(timeline: Timeline, fact: ChargeFact) -> ChargeFact:
    """Give the charge to the service's owner, if the account that ordered it had sold the service by its day."""
    owner, owner_on_eve = timeline.tenure_on(fact.day).account_id, timeline.tenure_on(fact.day - DAY).account_id
    sellers = {tenure.account_id for tenure in timeline.tenures} - {owner, owner_on_eve}
    return replace(fact, account_id=owner) if fact.account_id in sellers else fact
