"""A service's timeline as a list that people can read."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from common.errors import Refused
from common.periods import FOREVER, Period
from common.words import long_date
from orders.charges.charge import DatedCharge
from orders.charges.dated import dated_charges
from orders.contracts import Contract
from orders.timeline import State, Timeline
from orders.timeline.ownership import ALWAYS, days_owned
from tariffs.catalog import Tariff


class ActivityEntry(NamedTuple):
    day: date
    text: str
    detail: str = ""
    cents: int = 0


def activity(contract: Contract, *, own_only: bool = False) -> list[ActivityEntry]:
    """Return all that has happened to a service, or is planned for it, in order of date.

    `own_only` leaves out the days on which the service was, or will be, another customer's.
    """
    timeline, account_id = contract.whole_timeline, contract.account.pk
    entries: list[ActivityEntry] = []
    for days in days_owned(timeline, account_id) if own_only else [ALWAYS]:
        entries += _changes(timeline, days)
    with suppress(Refused):  # Billing reports a missing price; the rest of the story is still worth showing.
        for charge in dated_charges(timeline):
            if not own_only or charge.account_id == account_id:
                detail = f"{charge.arithmetic} · paragraph {charge.paragraph}"
                entries.append(ActivityEntry(charge.day, charge.description, detail=detail, cents=charge.cents))
    return sorted(entries, key=lambda entry: entry.day)


def _changes(timeline: Timeline, days: Period) -> Iterator[ActivityEntry]:
    """Yield what the service has when a run of days begins, and each change to it within them."""
    previous = None
    for state in timeline.states:
        if state.days.start not in days:
            continue
        if not previous and state.days.start > timeline.in_service:
            yield ActivityEntry(state.days.start, f"Transferred to you, at {state.site}")
        else:
            yield from _tenure_changes(previous, state)
        yield from _term_changes(previous, state)
        yield from _item_changes(timeline.tariff, previous, state)
        yield from _discount_changes(previous, state)
        previous = state
    yield from _suspensions(timeline, days)
    if timeline.disconnected_on and timeline.disconnected_on in days:
        yield ActivityEntry(timeline.disconnected_on, "Disconnected")
    if days.end < FOREVER:
        yield ActivityEntry(days.end, "Transferred to a new customer")


def _tenure_changes(old: State | None, new: State) -> Iterator[ActivityEntry]:
    day = new.days.start
    if not old:
        yield ActivityEntry(day, f"In service at {new.site}")
    elif old.account_id != new.account_id:
        yield ActivityEntry(day, "Transferred to a new customer")
    elif old.site != new.site:
        yield ActivityEntry(day, f"Moved to {new.site}")


def _term_changes(old: State | None, new: State) -> Iterator[ActivityEntry]:
    day = new.days.start
    old_term = old.term if old else None
    if new.term and new.term is not old_term:
        detail = f"Its last day is {long_date(new.term.expires_on)}"
        verb = "goes on" if new.term.starts_on < day else "starts"
        yield ActivityEntry(day, f"A {new.term.months}-month term {verb}", detail)
    elif old_term and not new.term:
        yield ActivityEntry(day, "Month-to-month from this day")


def _item_changes(tariff: Tariff, old: State | None, new: State) -> Iterator[ActivityEntry]:
    day = new.days.start
    held = old.holding if old else {}
    for key in {**held, **new.holding}:
        was, now = held.get(key, 0), new.holding.get(key, 0)
        if was == now:
            continue
        label = tariff.label(key)
        if not was:
            yield ActivityEntry(day, f"{now} × {label}")
        elif not now:
            yield ActivityEntry(day, f"{label} removed")
        else:
            yield ActivityEntry(day, f"{label}: from {was} to {now}")


def _discount_changes(old: State | None, new: State) -> Iterator[ActivityEntry]:
    day = new.days.start
    before = old.discounts if old else ()
    for discount in before:
        if discount not in new.discounts:
            yield ActivityEntry(day, f"{discount.name} ends")
    for discount in new.discounts:
        if discount not in before:
            yield ActivityEntry(day, f"{discount.name} of {discount.percent}% starts")


def _suspensions(timeline: Timeline, days: Period) -> Iterator[ActivityEntry]:
    for suspension in timeline.suspensions:
        if suspension.starts_on in days:
            text = "Suspended for nonpayment" if suspension.for_nonpayment else "Suspended"
            yield ActivityEntry(suspension.starts_on, text)
        elif suspension.starts_on < days.start < (suspension.ends_on or FOREVER):
            yield ActivityEntry(days.start, "Suspended")  # Since when, and why, is the previous owner's affair.
        else:
            continue
        if suspension.ends_on and suspension.ends_on in days:
            yield ActivityEntry(suspension.ends_on, "Restored")


def installments_to_come(contract: Contract) -> list[DatedCharge]:
    """Return the account's future installments for the service, or an empty list if a price is missing."""
    with suppress(Refused):
        return [
            charge
            for charge in dated_charges(contract.whole_timeline)
            if charge.kind == "installment" and charge.day > contract.day and charge.account_id == contract.account.pk
        ]
    return []
