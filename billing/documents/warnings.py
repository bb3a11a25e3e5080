"""The warnings that an invoice carries about terms that will soon end."""

from collections.abc import Iterator
from datetime import date

from billing.rating.charges_due import BillingInputs
from common.money import show_cents
from common.periods import DAY
from common.words import long_date
from orders.eligibility import renewal_deadline
from orders.pricing import monthly_cents
from orders.timeline.ownership import ownership_on, until_transfer
from tariffs.provisions.terms import Expiry

_DEFAULT_EXPIRY = Expiry()


def expiry_warnings(books: BillingInputs, day: date) -> Iterator[str]:
    """Yield a warning for each term that is within reach of its first notice, and has nothing to follow it."""
    for whole in books.timelines:
        if not whole.terms:
            continue
        owned = ownership_on(whole, day)
        timeline = until_transfer(whole, owned)
        state = timeline.on(day)
        if not state or not state.term or state.account_id != books.account_id:
            continue
        ends_on = state.term.ends_on
        last_day = ends_on - DAY
        expiry = timeline.tariff.rule(Expiry, day) or _DEFAULT_EXPIRY
        if last_day > day + max(expiry.notice_days) * DAY:
            continue
        afterwards = timeline.on(ends_on)
        if not afterwards or afterwards.term or ends_on not in owned:
            continue
        warning = f"The term of {timeline.tariff.name} {timeline.code} ends on {long_date(last_day)}."
        now, then = monthly_cents(timeline, day), monthly_cents(timeline, ends_on)
        if now != then:
            warning += f" It then goes from {show_cents(now)} to {show_cents(then)} a month."
        deadline = renewal_deadline(timeline, state.term, day)
        if day <= deadline < last_day:
            warning += f" Any renewal must be asked for by {long_date(deadline)}."
        yield warning
