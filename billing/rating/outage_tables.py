"""What a period's outages earn under the tariff's tables."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.money import shortest, show_cents, to_cents
from common.periods import Period
from common.words import listed
from orders.charges.charge import Subject
from orders.charges.recurring import recurring
from orders.timeline import Timeline
from tariffs.keys import Key, selects
from tariffs.provisions.outages import OutageTable, length_in_words


class Downtime(NamedTuple):
    """One ticket, with its start and end as seconds since 1970."""

    start: int
    end: int
    day: date
    cause: str


class TableCredit(NamedTuple):
    rule: OutageTable
    cents: int
    arithmetic: str


def table_credits(
    account_id: int, timeline: Timeline, tickets: Sequence[Downtime], period: Period
) -> Iterator[TableCredit]:
    """Yield what each table gives for the tickets that start in a period.

    A ticket counts if the table is in force on its day. The period's first such ticket chooses the table's figures.
    """
    ours = {ticket for ticket in tickets if ticket.day in period}
    ours = {ticket for ticket in ours if timeline.tenure_on(ticket.day).account_id == account_id}
    rules: dict[str, OutageTable] = {}
    for ticket in sorted(ours):
        for rule in timeline.tariff.rules(OutageTable, ticket.day):
            if ticket.cause in rule.causes:
                rules.setdefault(rule.code, rule)
    for rule in rules.values():
        counting = [ticket for ticket in tickets if _counts(timeline, ticket, rule.code)]
        lengths = _lengths(counting, ours, rule.shortest_seconds)
        if lengths and (credit := _credit(rule, lengths, _base_cents(account_id, timeline, rule, period))):
            yield credit


def _counts(timeline: Timeline, ticket: Downtime, code: str) -> bool:
    return any(
        rule.code == code and ticket.cause in rule.causes for rule in timeline.tariff.rules(OutageTable, ticket.day)
    )


def _lengths(tickets: Sequence[Downtime], ours: set[Downtime], shortest_seconds: int) -> list[int]:
    """Return the seconds that our tickets add to each unbroken outage that is long enough to count.

    Time that two tickets share belongs to the one that began first, even if that is in an earlier period.
    """
    lengths = []
    start = end = seconds = 0
    for ticket in sorted(tickets):
        if ticket.start > end or start == end:
            lengths.append((end - start, seconds))
            start, end, seconds = ticket.start, ticket.start, 0
        if ticket in ours:
            seconds += max(ticket.end - end, 0)
        end = max(end, ticket.end)
    lengths.append((end - start, seconds))
    return [seconds for whole, seconds in lengths if seconds and whole >= shortest_seconds]


def _base_cents(account_id: int, timeline: Timeline, rule: OutageTable, period: Period) -> int:
    """Return the period's monthly charges for the table's elements, less the discounts on them."""
    charges = recurring(account_id, timeline, period)
    return sum(charge.cents for charge in charges if _is_for(rule.elements, timeline, charge.subject))


def _is_for(selectors: tuple[str, ...], timeline: Timeline, subject: Subject) -> bool:
    if not selectors:
        return True
    # A discount's line has the item that it is taken off as its variant.
    is_discount = any(discount.plan == subject.element for discount in timeline.discounts)
    return selects(selectors, Key.parse(subject.variant) if is_discount else Key(subject.element, subject.variant))


def _credit(rule: OutageTable, lengths: list[int], base_cents: int) -> TableCredit | None:
    looked_up = {"total": [sum(lengths)], "longest": [max(lengths)], "each": lengths}[rule.measure]
    earning = [(seconds, percent) for seconds in looked_up if (percent := rule.percent_for(seconds))]
    earned = sum((percent for _, percent in earning), Decimal(0))
    percent = min(earned, rule.most_percent)
    cents = to_cents(percent, base_cents, 100 * 100)
    if cents <= 0:
        return None
    times = listed(length_in_words(seconds) for seconds, _ in earning)
    shares = " + ".join(f"{shortest(share)}%" for _, share in earning)
    if percent < earned:
        shares += f", limited to {shortest(percent)}%,"
    return TableCredit(rule, cents, f"{times} without service: {shares} of {show_cents(base_cents)}")
