"""The early-termination charges of one day, for what a customer has promised to keep."""

from collections.abc import Iterator

from orders.charges import _given_up, waivers
from orders.charges.promises import promises
from orders.charges.transition import Transition
from orders.timeline.facts import ChargeFact
from tariffs.provisions.base import Rule


def termination(change: Transition, spared_by: list[Rule]) -> Iterator[ChargeFact]:
    """Yield a charge for the promised units that are given up, less those that are waived.

    Each provision that spares the customer something is added to `spared_by`.
    """
    if not change.before:
        return
    if carrying := waivers.carrying_rule(change):
        spared_by.append(carrying)
    for promise in promises(change.timeline, change.before, change.day):
        given_up = _given_up.units(
            change,
            promise.units,
            promise.elements,
            spared_by,
            ends_with_term=promise.ends_with_term,
            waivable=promise.waivable,
        )
        for booking, key, units in given_up:
            yield ChargeFact(
                day=change.day,
                account_id=booking.account_id,
                kind="termination",
                key=key,
                description=promise.description.replace("{item}", change.tariff.label(key)),
                paragraph=promise.paragraph,
                recipe=promise.basis_for(units),
                order_id=booking.order_id,
            )
