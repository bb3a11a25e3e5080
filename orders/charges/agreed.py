"""Amounts that were fixed for a charge, and how they move when another order changes what the charge is for.

Staff fix one with an override. Format 1 fixed every one-time charge, by storing it. Such an amount stands while the
tariff's own figure for it does, and otherwise moves by as much as that figure has moved.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from common.money import show_cents
from orders.charges import one_time
from orders.timeline import Timeline
from orders.timeline.charge_basis import Fixed
from orders.timeline.facts import ChargeFact


def moved(
    timeline: Timeline, agreed: Sequence[ChargeFact], *, was: Sequence[ChargeFact], now: Sequence[ChargeFact]
) -> list[ChargeFact]:
    """Return what is due for one subject. The tariff gave `was` when the amount was agreed, and gives `now`."""
    if [fact.recipe for fact in was] == [fact.recipe for fact in now]:
        return list(agreed)
    if not now:
        return []
    if [fact.recipe for fact in agreed] == [fact.recipe for fact in was]:
        return list(now)
    agreed_cents, now_cents = _cents(timeline, agreed), _cents(timeline, now)
    if not was:  # The charge had been void, and must not count twice.
        return list(agreed if abs(agreed_cents) > abs(now_cents) else now)
    difference = now_cents - _cents(timeline, was)
    # A charge never becomes a credit, nor a credit a charge.
    cents = min(agreed_cents + difference, 0) if now[0].kind == "credit" else max(agreed_cents + difference, 0)
    why = f"{show_cents(agreed_cents)} as agreed, and {show_cents(difference)} for what another order changes"
    return [replace(now[0], recipe=Fixed(cents, why))]


def with_stored(
    timeline: Timeline, stored: Sequence[ChargeFact], *, was: Sequence[ChargeFact], now: Sequence[ChargeFact]
) -> list[ChargeFact]:
    """Return the charges that format 1 stored, each moved as `moved` says. `was` and `now` are the derived ones."""
    agreed, before, after = _by_subject(stored), _by_subject(was), _by_subject(now)
    due = []
    for subject in agreed | after:
        due += moved(timeline, agreed[subject], was=before[subject], now=after[subject])
    return due


def _by_subject(facts: Iterable[ChargeFact]) -> dict[Hashable, list[ChargeFact]]:
    by_subject: dict[Hashable, list[ChargeFact]] = defaultdict(list)
    for fact in facts:
        by_subject[fact.day, fact.kind, fact.key].append(fact)
    return by_subject


def _cents(timeline: Timeline, facts: Iterable[ChargeFact]) -> int:
    return sum(one_time.price(fact, timeline.tariff, timeline).cents for fact in facts)
