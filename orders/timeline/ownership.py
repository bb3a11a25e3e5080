"""The days on which an account owns a service, and the service's future as that account may know it."""

from dataclasses import replace
from datetime import date

from common.periods import BEGINNING, FOREVER, Period
from orders.timeline.state import Timeline

ALWAYS = Period(BEGINNING, FOREVER)


def days_owned(timeline: Timeline, account_id: int) -> list[Period]:
    """Return each unbroken run of days on which an account owns the service, in order of date.

    A move does not break a run. The first owner's starts at BEGINNING, and the last owner's ends at FOREVER.
    """
    changes = [fact.day for fact in timeline.tenures[1:]]
    runs: list[Period] = []
    for fact, start, end in zip(timeline.tenures, [BEGINNING, *changes], [*changes, FOREVER], strict=True):
        if fact.account_id != account_id or start >= end:
            continue
        if runs and runs[-1].end == start:
            start = runs.pop().start
        runs.append(Period(start, end))
    return runs


def ownership_on(timeline: Timeline, day: date) -> Period:
    """Return the unbroken run of days around `day` on which the service has that day's owner."""
    if len(timeline.tenures) == 1:
        return ALWAYS
    runs = days_owned(timeline, timeline.tenure_on(day).account_id)
    return next((run for run in runs if day in run), ALWAYS)


def until_transfer(timeline: Timeline, owned: Period) -> Timeline:
    """Return the timeline as its owner over `owned` may know it: with its transfer, and nothing that follows that.

    The earlier past stays, because today's items and prices are derived from it, so show only days within `owned`.
    The copy is for showing. Work out charges from the whole timeline, and keep those that the account pays.
    """
    end = owned.end
    if end == FOREVER:
        return timeline

    def if_earlier(day: date | None) -> date | None:
        return day if day and day < end else None

    first, *later = timeline.tenures
    tenures = [first, *(fact for fact in later if fact.day < end)]
    transfer = timeline.tenure_on(end)._replace(site=tenures[-1].site)
    terms = [term for term in timeline.terms if term.starts_on < end]
    deferrals = [deferral for deferral in timeline.deferrals if deferral.day < end]
    suspensions = [suspension for suspension in timeline.suspensions if suspension.starts_on < end]
    return replace(
        timeline,
        disconnected_on=if_earlier(timeline.disconnected_on),
        tenures=(*tenures, transfer),
        terms=tuple(replace(term, cut_short_on=if_earlier(term.cut_short_on)) for term in terms),
        items=tuple(fact for fact in timeline.items if fact.day < end),
        charges=tuple(fact for fact in timeline.charges if fact.day < end),
        deferrals=tuple(replace(deferral, settled_on=if_earlier(deferral.settled_on)) for deferral in deferrals),
        discounts=tuple(discount for discount in timeline.discounts if discount.starts_on < end),
        suspensions=tuple(replace(suspension, ends_on=if_earlier(suspension.ends_on)) for suspension in suspensions),
        bookings=tuple(booking for booking in timeline.bookings if booking.day < end),
    )
