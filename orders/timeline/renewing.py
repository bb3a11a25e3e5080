"""The terms that begin by themselves. They follow from dates, so they need no order and no daily job."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from orders.timeline.booking import Booking
from orders.timeline.facts import Renewal, TermFact
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH
from tariffs.provisions.availability import Closure
from tariffs.provisions.renewal import AutomaticRenewal


def renewal_of(tariff: Tariff, term: TermFact) -> TermFact | None:
    """Return the term that follows this one if nobody acts, or None if the tariff does not renew it.

    The customer must have had the rule when the term began, and the carrier must still have it when the term ends.
    """
    rule = _rule_on(tariff, term, term.starts_on)
    number = term.renewal.number + 1 if term.renewal else 1
    if term.cut_short_on or not rule or number > (rule.most_times or number):
        return None
    if not _rule_on(tariff, term, term.ends_on) or _is_closed_to_all(tariff, term.ends_on):
        return None
    return TermFact(
        months=rule.renews_for or term.months,
        starts_on=term.ends_on,
        minimum_calls=term.minimum_calls,
        discount_rate=term.discount_rate,
        commitment=term.commitment,
        renewal=Renewal(number, rule, term, term.signed, priced_by=term.priced_by if rule.prices == "kept" else None),
    )


def _rule_on(tariff: Tariff, term: TermFact, day: date) -> AutomaticRenewal | None:
    for rule in tariff.rules(AutomaticRenewal, max(day, tariff.first_day)):
        if not rule.months or term.signed.months in rule.months:
            return rule
    return None


def _is_closed_to_all(tariff: Tariff, day: date) -> bool:
    """Return whether the offering is closed to renewals, with no exception for any customer or element."""
    closures = [rule for rule in tariff.rules(Closure, day) if "renew" in rule.actions]
    return any(not (rule.elements or rule.customer_class or rule.except_tags) for rule in closures)


def with_renewals(
    tariff: Tariff,
    signed_terms: Sequence[TermFact],
    bookings: Sequence[Booking],
    disconnected_on: date | None,
    last_change: date,
) -> tuple[list[TermFact], date | None]:
    """Return the signed terms, each followed by its automatic renewals, and the day from which those never end.

    Nothing about the service or its tariff changes after `last_change`, so the list stops at the first endless
    renewal after that day.
    """
    live = [booking for booking in bookings if not booking.void]
    # The days from which a service is no longer on whatever automatic renewal it had, or would have had.
    stops = {term.starts_on for term in signed_terms if term.starts_on < term.ends_on}
    stops.update(booking.day for booking in live if booking.term_months == MONTH_TO_MONTH)
    stops.update([disconnected_on] if disconnected_on else [])
    declined = {booking.day for booking in live if booking.action == "non-renew"}

    terms = []
    for signed in signed_terms:
        terms.append(signed)
        stop = min((day for day in stops if day > signed.starts_on), default=date.max)
        term = renewal_of(tariff, signed)
        while term and term.starts_on < stop and term.starts_on not in declined:
            if stop < term.ends_on:
                term = replace(term, cut_short_on=stop)
            terms.append(term)
            following = renewal_of(tariff, term)
            if (
                term.starts_on > last_change
                and following
                and following.renewal
                and not following.renewal.rule.most_times
            ):
                return terms, term.starts_on
            term = following
    return terms, None
