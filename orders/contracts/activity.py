"""A service's timeline as a list that people can read."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from common.errors import Refused
from common.words import long_date
from orders.charges.charge import DatedCharge
from orders.charges.dated import dated_charges
from orders.contracts import Contract
from orders.timeline import State, Timeline


class ActivityEntry(NamedTuple):
    day: date
    text: str
    detail: str = ""
    cents: int = 0


def activity(contract: Contract, *, own_only: bool = False) -> list[ActivityEntry]:
    """`own_only` leaves out the days on which the service was, or will be, another customer's."""
    timeline = contract.timeline
    found = [
        each
        for pair in zip([None, *timeline.states], timeline.states, strict=False)
        for each in _changes(timeline, *pair)
    ]
    for suspension in timeline.suspensions:
        found.append(
            ActivityEntry(
                suspension.starts_on, "Suspended for nonpayment" if suspension.for_nonpayment else "Suspended"
            )
        )
        found += [ActivityEntry(suspension.ends_on, "Restored")] if suspension.ends_on else []
    found += [ActivityEntry(timeline.disconnected_on, "Disconnected")] if timeline.disconnected_on else []
    with suppress(Refused):  # Billing reports a missing price; the rest of the story is still worth showing.
        found += [
            ActivityEntry(
                charge.day, charge.description, f"{charge.arithmetic} · paragraph {charge.paragraph}", charge.cents
            )
            for charge in dated_charges(timeline)
            if not own_only or charge.account_id == contract.account.pk
        ]
    shown = [each for each in found if not own_only or timeline.tenure_on(each.day).account_id == contract.account.pk]
    return sorted(shown, key=lambda event: event.day)


def _changes(timeline: Timeline, old: State | None, new: State) -> Iterator[ActivityEntry]:
    day, held = new.days.start, old.holding if old else {}
    if not old:
        yield ActivityEntry(day, f"In service at {new.site}")
    elif old.account_id != new.account_id:
        yield ActivityEntry(day, "Transferred to a new customer")
    elif old.site != new.site:
        yield ActivityEntry(day, f"Moved to {new.site}")
    if new.term and not (old and old.term is new.term):
        yield ActivityEntry(
            day, f"A {new.term.months}-month term starts", f"Its last day is {long_date(new.term.expires_on)}"
        )
    elif old and old.term and not new.term:
        yield ActivityEntry(day, "Month-to-month from this day")
    for key in {**held, **new.holding}:
        if (was := held.get(key, 0)) != (now := new.holding.get(key, 0)):
            label = timeline.tariff.label(key)
            yield ActivityEntry(
                day,
                f"{now} × {label}" if not was else f"{label} removed" if not now else f"{label}: from {was} to {now}",
            )
    before = old.discounts if old else ()
    yield from (ActivityEntry(day, f"{each.name} ends") for each in before if each not in new.discounts)
    yield from (
        ActivityEntry(day, f"{each.name} of {each.percent}% starts") for each in new.discounts if each not in before
    )


def installments_to_come(contract: Contract) -> list[DatedCharge]:
    with suppress(Refused):
        return [
            charge
            for charge in dated_charges(contract.timeline)
            if charge.kind == "installment" and charge.day > contract.day and charge.account_id == contract.account.pk
        ]
    return []
