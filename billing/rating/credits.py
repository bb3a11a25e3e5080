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
    """A credit or charge that staff entered. A credit has negative cents."""

    id: int
    day: date
    service_id: int | None
    cents: int
    reason: str
    against: Subject | None
    """For a credit on a line of an invoice, what that line was for."""


class _UnitPrice(NamedTuple):
    """What one unit of outage earns: a fraction of the service's monthly charges."""

    monthly_cents: int
    numerator: int
    denominator: int


def outage_units(timeline: Timeline, outage: OutageFact) -> int:
    """Return the units of credit that an outage earns. Time after a disconnection does not count."""
    rule = timeline.tariff.rule(OutageCredit, outage.day)
    earns = outage.cause == "company" and outage.day >= timeline.bill_from and timeline.on(outage.day)
    if not (rule and earns):
        return 0
    if not timeline.disconnected_on:
        return rule.units(outage.seconds)
    end = datetime.combine(timeline.disconnected_on, time(), ZoneInfo(timeline.tariff.time_zone))
    return rule.units(min(outage.seconds, (end - outage.started_at) // SECOND))


def _merged(outages: Iterable[OutageFact]) -> list[OutageFact]:
    """Join outages that overlap, so that two tickets for the same minutes count once."""
    merged: list[OutageFact] = []
    for outage in sorted(outages):
        if merged:
            previous = merged[-1]
            seconds_in = (outage.started_at - previous.started_at) // SECOND
            if seconds_in < previous.seconds:
                merged[-1] = previous._replace(seconds=max(previous.seconds, seconds_in + outage.seconds))
                continue
        merged.append(outage)
    return merged


def outage_credit(
    account_id: int, timeline: Timeline, outages: Sequence[OutageFact], period: Period, most_cents: int
) -> Iterator[Charge]:
    """Yield one credit of up to `most_cents` for a service's outages in a period, if they earn any."""
    units_by_price: Counter[_UnitPrice] = Counter()
    rule = None
    for outage in _merged(ticket for ticket in outages if ticket.day in period and ticket.cause == "company"):
        if timeline.tenure_on(outage.day).account_id != account_id:
            continue
        units = outage_units(timeline, outage)
        if not units:
            continue
        rule = timeline.tariff.rule(OutageCredit, outage.day)
        if rule:
            price = _UnitPrice(monthly_cents(timeline, outage.day) or 0, rule.numerator, rule.denominator)
            units_by_price[price] += units
    earned = _earned_cents(units_by_price)
    credit = min(earned, most_cents)
    if not rule or credit <= 0:
        return
    arithmetic = " + ".join(
        f"{counted(units, 'unit')} × {price.numerator}/{price.denominator} × {show_cents(price.monthly_cents)}"
        for price, units in units_by_price.items()
    )
    if credit < earned:
        arithmetic += f", limited to the period's {show_cents(most_cents)}"
    yield Charge(
        Subject(timeline.id, period.start, kind="credit", element=OUTAGE, variant=""),
        description="Credit for outages",
        cents=-credit,
        arithmetic=arithmetic,
        paragraph=rule.paragraph,
        revision=rule.revision,
    )


def _earned_cents(units_by_price: Counter[_UnitPrice]) -> int:
    """Add up what the units earn exactly, and round once."""
    dollars = Fraction(0)
    for price, units in units_by_price.items():
        dollars += Fraction(price.monthly_cents * units * price.numerator, 100 * price.denominator)
    return to_cents(dollars)


def adjustment(fact: AdjustmentFact, period: Period, cents: int) -> Charge:
    """Return the charge for an adjustment. `cents` differs from the fact's own when a credit had to be limited."""
    kind = "credit" if fact.cents < 0 else "nonrecurring"
    arithmetic = f"{show_cents(fact.cents)} by our staff"
    if cents != fact.cents:
        arithmetic += f", limited to the {show_cents(-cents)} that is due"
    subject = Subject(fact.service_id, period.start, kind=kind, element=ADJUSTMENT, variant=str(fact.id))
    return Charge(subject, description=fact.reason, cents=cents, arithmetic=arithmetic, paragraph="", revision=None)


def line_credits(
    facts: Sequence[AdjustmentFact], charges: Sequence[Charge], period: Period
) -> Iterator[tuple[Charge, Subject]]:
    """Yield each credit that staff gave on any of these charges, with the subject that it is against.

    If a charge shrinks later, so does its credit.
    """
    if not facts:
        return
    cents_left: Counter[Subject] = Counter()
    for charge in charges:
        cents_left[charge.subject] += charge.cents
    for fact in facts:
        against = fact.against
        if against and against.kind == "usage" and against not in cents_left:
            against = _in_another_tier(against, cents_left)
        if not against:
            continue
        cents = min(-fact.cents, cents_left[against])
        if cents > 0:
            cents_left[against] -= cents
            yield adjustment(fact, period, -cents), against


def _in_another_tier(credited: Subject, subjects: Iterable[Subject]) -> Subject | None:
    """Return the subject that differs from the credited one only in its variant, if there is just one.

    Late calls can carry a whole usage charge into another tier, and its credit must follow it.
    """
    matches = [subject for subject in subjects if subject._replace(variant=credited.variant) == credited]
    return matches[0] if len(matches) == 1 else None
