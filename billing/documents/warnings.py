"""The warnings that an invoice carries about terms that will soon end."""

from collections.abc import Iterator
from datetime import date

from billing.rating.charges_due import BillingInputs
from common.money import show_cents
from common.periods import DAY
from common.words import counted, long_date
from orders.eligibility import renewal_deadline
from orders.pricing import monthly_cents
from orders.renewals.reminders import notice_days
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from orders.timeline.ownership import ownership_on, until_transfer
from tariffs.provisions.renewal import AutomaticRenewal


def expiry_warnings(books: BillingInputs, day: date) -> Iterator[str]:
    """Yield a warning for each term that is within reach of its first notice, and has no order to follow it."""
    for whole in books.timelines:
        if not whole.terms:
            continue
        reach = day + (max(notice_days(whole.tariff, day)) + 1) * DAY
        if not whole.tariff.has(AutomaticRenewal) and not any(day < term.ends_on <= reach for term in whole.terms):
            continue  # Most terms are far from their end, and need no closer look.
        owned = ownership_on(whole, day)
        timeline = until_transfer(whole, owned)
        state = timeline.on(day)
        if not state or not state.term or state.account_id != books.account_id:
            continue
        ends_on = state.term.ends_on
        last_day = ends_on - DAY
        if ends_on > reach:
            continue
        afterwards = timeline.on(ends_on)
        if afterwards and afterwards.term and afterwards.term.renewal and ends_on in owned:
            yield _renewal_warning(timeline, afterwards.term, afterwards.term.renewal.deadline, day)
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


def _renewal_warning(timeline: Timeline, renewal: TermFact, deadline: date, day: date) -> str:
    warning = (
        f"The term of {timeline.tariff.name} {timeline.code} renews for {counted(renewal.months, 'month')} on "
        f"{long_date(renewal.starts_on)}, at {show_cents(monthly_cents(timeline, renewal.starts_on))} a month."
    )
    return f"{warning} To stop that, tell us by {long_date(deadline)}." if day <= deadline else warning
