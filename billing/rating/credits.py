"""Outage credits and manual adjustments. Neither gives back more of a charge than is due."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from common.money import show_cents, to_cents
from common.periods import Period
from common.words import counted
from orders.charges.charge import Charge, Subject
from orders.pricing import monthly_cents
from orders.timeline import Timeline
from tariffs.provisions.usage import OutageCredit

OUTAGE, ADJUSTMENT = "outage-credit", "adjustment"
SECOND = timedelta(seconds=1)


class OutageFact(NamedTuple):
    day: date
    started_at: datetime
    seconds: int
    cause: str


class AdjustmentFact(NamedTuple):
    id: int
    day: date
    service_id: int | None
    cents: int
    reason: str
    against: Subject | None
    """For a credit on a line of an invoice, what that line was for."""


def outage_units(timeline: Timeline, outage: OutageFact) -> int:
    rule = timeline.tariff.rule(OutageCredit, outage.day)
    earns = outage.cause == "company" and outage.day >= timeline.bill_from and timeline.on(outage.day)
    if not (rule and earns):
        return 0
    if not timeline.disconnected_on:
        return rule.units(outage.seconds)
    end = datetime.combine(timeline.disconnected_on, time(), ZoneInfo(timeline.tariff.time_zone))
    return rule.units(min(outage.seconds, (end - outage.started_at) // SECOND))


def _merged(outages: Iterable[OutageFact]) -> list[OutageFact]:
    """Two tickets for the same minutes are one outage."""
    merged: list[OutageFact] = []
    for outage in sorted(outages):
        if merged and (into := (outage.started_at - merged[-1].started_at) // SECOND) < merged[-1].seconds:
            merged[-1] = merged[-1]._replace(seconds=max(merged[-1].seconds, into + outage.seconds))
        else:
            merged.append(outage)
    return merged


def outage_credit(
    account_id: int, timeline: Timeline, outages: Sequence[OutageFact], period: Period, most_cents: int
) -> Iterator[Charge]:
    by_price: Counter[tuple[int, int, int]] = Counter()
    rule = None
    for outage in _merged(each for each in outages if each.day in period and each.cause == "company"):
        ours = timeline.tenure_on(outage.day).account_id == account_id
        if (
            ours
            and (units := outage_units(timeline, outage))
            and (rule := timeline.tariff.rule(OutageCredit, outage.day))
        ):
            by_price[monthly_cents(timeline, outage.day) or 0, rule.numerator, rule.denominator] += units
    earned = to_cents(
        sum(
            (Fraction(cents * units * part, 100 * whole) for (cents, part, whole), units in by_price.items()),
            Fraction(0),
        )
    )
    if rule and (credit := min(earned, most_cents)) > 0:
        working = " + ".join(
            f"{counted(units, 'unit')} × {part}/{whole} × {show_cents(cents)}"
            for (cents, part, whole), units in by_price.items()
        )
        working += f", limited to the period's {show_cents(most_cents)}" if credit < earned else ""
        subject = Subject(timeline.id, period.start, "credit", OUTAGE, "")
        yield Charge(subject, "Credit for outages", -credit, working, rule.paragraph, rule.revision)


def adjustment(fact: AdjustmentFact, period: Period, cents: int) -> Charge:
    subject = Subject(
        fact.service_id, period.start, "credit" if fact.cents < 0 else "nonrecurring", ADJUSTMENT, str(fact.id)
    )
    limited = f", limited to the {show_cents(-cents)} that is due" if cents != fact.cents else ""
    return Charge(subject, fact.reason, cents, f"{show_cents(fact.cents)} by our staff{limited}", "", None)


def line_credits(
    facts: Sequence[AdjustmentFact], charges: Sequence[Charge], period: Period
) -> Iterator[tuple[Charge, Subject]]:
    """The credits on any of these charges, each with what it is on. If a charge shrinks later, so does its credit."""
    left: Counter[Subject] = Counter()
    for charge in charges if facts else ():
        left[charge.subject] += charge.cents
    for fact in facts:
        against = fact.against
        if against and against.kind == "usage" and against not in left:
            # Late calls can carry the whole charge into another tier.
            heirs = [each for each in left if each._replace(variant=against.variant) == against]
            against = heirs[0] if len(heirs) == 1 else None
        if against and (cents := min(-fact.cents, left[against])) > 0:
            left[against] -= cents
            yield adjustment(fact, period, -cents), against
