"""A service's one-time charges, as they follow from its timeline.

Termination, installation and conversion credits are derived from how the service differs from one day to the next, so
they cannot depend on how the orders were put. Only the fees that belong to an order itself are stored.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from common.periods import DAY
from orders.charges import one_time
from orders.charges.installation import conversion_credit, installation
from orders.charges.termination import termination
from orders.charges.transition import Transition, transitions
from orders.timeline import Timeline
from orders.timeline.facts import ChargeFact
from tariffs.provisions.base import Rule


class DayCharges(NamedTuple):
    charges: list[ChargeFact]
    spared_by: list[Rule]
    """The provisions that waived something."""


def one_time_facts(timeline: Timeline) -> list[ChargeFact]:
    """Return all of a service's one-time charges, past and to come, in order of date."""
    facts = one_time.standing(timeline)
    stored_orders = {booking.order_id for booking in timeline.bookings if booking.charges_stored}
    if any(not booking.charges_stored for booking in timeline.bookings):
        for change in transitions(timeline):
            if any(not booking.charges_stored for booking in change.bookings):
                derived = charges_of_day(change, earlier=[fact for fact in facts if fact.day < change.day]).charges
                facts += [fact for fact in derived if fact.order_id not in stored_orders]
    # Within a day, what is installed or given up comes before the order's own fees.
    facts.sort(key=lambda fact: (fact.day, not follows_from_timeline(timeline, fact)))
    return [_with_payer(timeline, fact) for fact in facts]


def charges_of_day(change: Transition, earlier: Sequence[ChargeFact] = ()) -> DayCharges:
    """Return what one day's change costs. `earlier` are the charges before that day, which a credit may give back."""
    spared_by: list[Rule] = []
    charges = [*termination(change, spared_by), *installation(change, spared_by), *conversion_credit(change, earlier)]
    return DayCharges([_overridden(change, fact) for fact in charges], spared_by)


def follows_from_timeline(timeline: Timeline, fact: ChargeFact) -> bool:
    """Return whether a charge is of a kind that is derived, as opposed to a fee for an order."""
    element = timeline.tariff.elements.get(fact.key.element)
    return fact.kind != "nonrecurring" or (element is not None and element.kind == "item")


def _overridden(change: Transition, fact: ChargeFact) -> ChargeFact:
    for booking in change.bookings:
        if booking.order_id == fact.order_id and fact.key in booking.overrides and fact.kind != "credit":
            return replace(fact, recipe=booking.overrides[fact.key])
    return fact


def _with_payer(timeline: Timeline, fact: ChargeFact) -> ChargeFact:
    """Give the charge to the service's owner, if the account that ordered it had sold the service by its day."""
    owner, owner_on_eve = timeline.tenure_on(fact.day).account_id, timeline.tenure_on(fact.day - DAY).account_id
    sellers = {tenure.account_id for tenure in timeline.tenures} - {owner, owner_on_eve}
    return replace(fact, account_id=owner) if fact.account_id in sellers else fact
