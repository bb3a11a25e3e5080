"""A service's timeline as a list that people can read."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from common.errors import Refused
from common.money import show
from common.periods import DAY, FOREVER, Period
from common.words import counted, long_date
from orders.charges.charge import DatedCharge
from orders.charges.dated import dated_charges
from orders.contracts import Contract
from orders.pricing import find_price
from orders.renewals.stopping import notice_not_to_renew
from orders.timeline import State, Timeline
from orders.timeline.ownership import ALWAYS, days_owned
from tariffs.catalog import Tariff
from tariffs.keys import a_term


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
        entries += _changes(timeline, days, contract.shown_day)
    with suppress(Refused):  # Billing reports a missing price; the rest of the story is still worth showing.
        for charge in dated_charges(timeline):
            if not own_only or charge.account_id == account_id:
                detail = _with_paragraph(charge.arithmetic, charge.paragraph)
                entries.append(ActivityEntry(charge.day, charge.description, detail=detail, cents=charge.cents))
    return sorted(entries, key=lambda entry: entry.day)


def _with_paragraph(detail: str, paragraph: str) -> str:
    return f"{detail} · paragraph {paragraph}" if paragraph else detail


def _states(timeline: Timeline, today: date) -> list[State]:
    """Return the service's states. If it renews without end, they go on to the first renewal after today."""
    if not (timeline.states and timeline.states[-1].endless):
        return list(timeline.states)
    running = timeline.latest_term(today)
    last_day = max(timeline.states[-1].days.start, running.ends_on if running else today)
    return timeline.states_in(Period(timeline.in_service, last_day + DAY))


def _is_a_distant_renewal(state: State, today: date) -> bool:
    """Return whether a state is in an automatic renewal that follows another which has yet to begin."""
    renewal = state.term.renewal if state.term else None
    return bool(renewal and renewal.previous.renewal and renewal.previous.starts_on > today)


def _changes(timeline: Timeline, days: Period, today: date) -> Iterator[ActivityEntry]:
    """Yield what the service has when a run of days begins, and each change to it within them."""
    previous = None
    # Renewals without end are told only as far as the next. Those that lead to a booked end are all told.
    is_endless = bool(timeline.states) and timeline.states[-1].endless
    for state in _states(timeline, today):
        if state.days.start not in days:
            continue
        if not previous and state.days.start > timeline.in_service:
            yield ActivityEntry(state.days.start, f"Transferred to you, at {state.site}")
        else:
            yield from _tenure_changes(previous, state)
        if not (is_endless and _is_a_distant_renewal(state, today)):
            yield from _term_changes(timeline, previous, state)
            yield from _price_changes(timeline.tariff, previous, state)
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


def _term_changes(timeline: Timeline, old: State | None, new: State) -> Iterator[ActivityEntry]:
    day = new.days.start
    old_term = old.term if old else None
    if new.term and new.term is not old_term:
        detail = f"Its last day is {long_date(new.term.expires_on)}"
        verb = "goes on" if new.term.starts_on < day else "starts"
        if new.term.renewal and new.term.starts_on == day:
            yield ActivityEntry(day, f"The term renews itself for {counted(new.term.months, 'month')}", detail)
        else:
            yield ActivityEntry(day, f"{a_term(new.term.months).capitalize()} {verb}", detail)
    elif old_term and not new.term:
        detail = ""
        if notice := notice_not_to_renew(timeline, day):
            is_own = notice.account_id == new.account_id
            detail = f"Notice not to renew was given {f'on {long_date(notice.ordered_on)}' if is_own else 'in time'}"
        yield ActivityEntry(day, "Month-to-month from this day", detail)


def _price_changes(tariff: Tariff, old: State | None, new: State) -> Iterator[ActivityEntry]:
    """Yield the prices that the contract moves, by a step, a rise or a suspension. Only those have a `why`."""
    if not old:
        return
    day = new.days.start
    for key in new.holding:
        was = find_price(tariff, old, key, day - DAY) if key in old.holding else None
        now = find_price(tariff, new, key, day)
        if was and now and was.amount != now.amount and (was.why or now.why):
            why = now.why[:1].upper() + now.why[1:] if now.why else "The regular price"
            text = f"{tariff.label(key)}: from {show(was.amount)} to {show(now.amount)} a month"
            yield ActivityEntry(day, text, _with_paragraph(why, now.paragraph))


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
        elif suspension.starts_on < days.start < suspension.over_on:
            yield ActivityEntry(days.start, "Suspended")  # Since when, and why, is the previous owner's affair.
        else:
            continue
        if suspension.ends_on and suspension.ends_on in days:
            yield ActivityEntry(suspension.ends_on, "Restored")
        elif suspension.over_on in days and suspension.over_on < (timeline.disconnected_on or FOREVER):
            yield ActivityEntry(suspension.over_on, "The suspension ends by itself")


def installments_to_come(contract: Contract) -> list[DatedCharge]:
    """Return the account's future installments for the service, or an empty list if a price is missing."""
    with suppress(Refused):
        return [
            charge
            for charge in dated_charges(contract.whole_timeline)
            if charge.kind == "installment" and charge.day > contract.day and charge.account_id == contract.account.pk
        ]
    return []
