from collections.abc import Iterator
from datetime import date

from billing.rating.charges_due import BillingInputs
from common.money import show_cents
from common.periods import DAY
from common.words import long_date
from orders.eligibility import renewal_deadline
from orders.pricing import monthly_cents
from tariffs.provisions.terms import Expiry

_USUAL = Expiry()


def expiry_warnings(books: BillingInputs, day: date) -> Iterator[str]:
    """For each term that is within reach of its first notice, and has nothing to follow it."""
    for timeline in books.timelines:
        state = timeline.on(day) if timeline.terms and not timeline.disconnected_on else None
        if not (state and state.term and state.account_id == books.account_id):
            continue
        ends_on = state.term.ends_on
        near = ends_on - DAY <= day + max((timeline.tariff.rule(Expiry, day) or _USUAL).notice_days) * DAY
        if near and (after := timeline.on(ends_on)) and not after.term:
            now, then = monthly_cents(timeline, day), monthly_cents(timeline, ends_on)
            cost = "" if now == then else f" It then goes from {show_cents(now)} to {show_cents(then)} a month."
            deadline = renewal_deadline(timeline, state.term, day)
            cost += (
                f" Any renewal must be asked for by {long_date(deadline)}." if day <= deadline < ends_on - DAY else ""
            )
            yield f"The term of {timeline.tariff.name} {timeline.code} ends on {long_date(ends_on - DAY)}.{cost}"
