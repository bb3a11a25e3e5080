"""Outage credits and manual adjustments. Neither gives back more of a charge than is due."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from billing.rating.outage_tables import Downtime, table_credits
from common.money import show_cents, to_cents
from common.periods import BEGINNING, FOREVER, Period
from common.words import counted
from orders.charges.charge import Charge, Subject
from orders.pricing import monthly_cents
from orders.timeline import Timeline
from tariffs.catalog import Tariff
from tariffs.provisions.base import Rule
from tariffs.provisions.outages import OutageTable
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


class _Earning(NamedTuple):
    """Units of credit that are worth the same, since they fall under one rule and the charges of one day."""

    day: date
    units: int
    rule: OutageCredit


@dataclass
class _Interruption:
    """One unbroken time without service, and the tickets that report it. Its times are in UTC."""

    start: datetime
    end: datetime
    tickets: list[OutageFact]


def outage_units(timeline: Timeline, outage: OutageFact) -> int:
    """Return the units of credit that one ticket earns by itself. Time after a disconnection does not count."""
    rule = timeline.tariff.rule(OutageCredit, outage.day)
    if not rule or outage.cause != "company":
        return 0
    if rule.across_periods:
        [interruption] = _interruptions([outage])
        earnings = _spread_over_days(timeline, interruption, rule, Period(BEGINNING, FOREVER))
        return sum(earning.units for earning in earnings)
    return _units_on_first_day(timeline, outage, rule)


def first_day_affected(tariff: Tariff, started_at: datetime) -> date:
    """Return the first day whose credit can change when a ticket with this start is added or altered.

    A ticket may lengthen an outage just enough for a unit to count that began before the ticket did.
    """
    seconds = 0
    for day in tariff.provision_days:
        rule = tariff.rule(OutageCredit, day)
        if rule and rule.across_periods:
            seconds = max(seconds, rule.unit_seconds, rule.shortest_seconds)
        for table in tariff.rules(OutageTable, day):
            seconds = max(seconds, table.shortest_seconds)
    return tariff.date_at(started_at.astimezone(UTC) - seconds * SECOND)


def _midnight(tariff: Tariff, day: date) -> datetime:
    """Return the start of a day in UTC, where a difference between two times is true across a change of the clocks."""
    return datetime.combine(day, time(), ZoneInfo(tariff.time_zone)).astimezone(UTC)


def _seconds_before_disconnect(timeline: Timeline, start: datetime, seconds: int) -> int:
    if not timeline.disconnected_on:
        return seconds
    return min(seconds, (_midnight(timeline.tariff, timeline.disconnected_on) - start) // SECOND)


def _interruptions(tickets: Iterable[OutageFact]) -> list[_Interruption]:
    """Join the tickets that overlap, or follow one another with no gap."""
    joined: list[_Interruption] = []
    for ticket in sorted(tickets, key=lambda ticket: ticket.started_at.astimezone(UTC)):
        start = ticket.started_at.astimezone(UTC)
        end = start + ticket.seconds * SECOND
        if joined and start <= joined[-1].end:
            joined[-1].end = max(joined[-1].end, end)
            joined[-1].tickets.append(ticket)
        else:
            joined.append(_Interruption(start, end, [ticket]))
    return joined


def _spread_over_days(
    timeline: Timeline, interruption: _Interruption, rule: OutageCredit, period: Period
) -> Iterator[_Earning]:
    """Count an outage's units on its whole length, and yield those that begin on the billed days of a period."""
    tariff, start = timeline.tariff, interruption.start
    total = rule.units(_seconds_before_disconnect(timeline, start, (interruption.end - start) // SECOND))

    def begun_before(day: date) -> int:
        whole, part = divmod(_midnight(tariff, day) - start, rule.unit_seconds * SECOND)
        return max(0, min(total, whole + 1 if part else whole))

    billed = period.overlap(Period(timeline.bill_from, FOREVER))
    if not billed or begun_before(billed.start) == begun_before(billed.end):
        return
    for state in timeline.states_in(billed):
        if held := state.days.overlap(billed):
            for days in held.split(tariff.change_days):
                yield _Earning(days.start, begun_before(days.end) - begun_before(days.start), rule)


def _units_on_first_day(timeline: Timeline, outage: OutageFact, rule: OutageCredit) -> int:
    """Return an outage's units under a rule that gives them all to the day on which it begins."""
    if outage.day < timeline.bill_from or not timeline.on(outage.day):
        return 0
    return rule.units(_seconds_before_disconnect(timeline, outage.started_at, outage.seconds))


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


def _earnings(timeline: Timeline, outages: Sequence[OutageFact], period: Period) -> Iterator[_Earning]:
    """Yield what a service's outages earn in a period. The rule of an outage's first day says how it is counted."""
    tariff = timeline.tariff
    for interruption in _interruptions(ticket for ticket in outages if ticket.cause == "company"):
        rule = tariff.rule(OutageCredit, interruption.tickets[0].day)
        if rule and rule.across_periods:
            yield from _spread_over_days(timeline, interruption, rule, period)
            continue
        for outage in _merged(ticket for ticket in interruption.tickets if ticket.day in period):
            if rule := tariff.rule(OutageCredit, outage.day):
                yield _Earning(outage.day, _units_on_first_day(timeline, outage, rule), rule)


def outage_credit(
    account_id: int, timeline: Timeline, outages: Sequence[OutageFact], period: Period, most_cents: int
) -> Iterator[Charge]:
    """Yield the credits that a service's outages earn in a period, which come to `most_cents` at most.

    `outages` must include the tickets of other periods that join up with those of this one.
    """
    cents_left = most_cents
    for credit in _credit_by_units(account_id, timeline, outages, period, most_cents):
        cents_left += credit.cents
        yield credit
    for rule, earned, arithmetic in table_credits(account_id, timeline, _downtimes(timeline, outages), period):
        cents = min(earned, cents_left)
        cents_left -= cents
        if cents > 0:
            limit = f", limited to the period's {show_cents(most_cents)}" if cents < earned else ""
            yield _outage_charge(timeline, period, rule, cents, arithmetic + limit)


def counts_toward_a_table(timeline: Timeline, outage: OutageFact) -> bool:
    """Say whether a ticket's time is counted by an outage table, though it may be too short to earn anything."""
    tables = timeline.tariff.rules(OutageTable, outage.day)
    return any(outage.cause in table.causes for table in tables) and bool(_downtimes(timeline, [outage]))


def _downtimes(timeline: Timeline, outages: Sequence[OutageFact]) -> list[Downtime]:
    """Return the tickets that start on a billed day in service, without any time after a disconnection."""
    downtimes = []
    for outage in outages:
        if outage.day >= timeline.bill_from and timeline.on(outage.day):
            start = int(outage.started_at.timestamp())
            seconds = _seconds_before_disconnect(timeline, outage.started_at, outage.seconds)
            downtimes.append(Downtime(start, start + seconds, outage.day, outage.cause))
    return downtimes


def _credit_by_units(
    account_id: int, timeline: Timeline, outages: Sequence[OutageFact], period: Period, most_cents: int
) -> Iterator[Charge]:
    """Yield one credit of up to `most_cents` for the units of time that the outages come to, if they earn any."""
    units_by_price: Counter[_UnitPrice] = Counter()
    rule = None
    for earning in _earnings(timeline, outages, period):
        if earning.units and timeline.tenure_on(earning.day).account_id == account_id:
            rule = earning.rule
            price = _UnitPrice(monthly_cents(timeline, earning.day) or 0, rule.numerator, rule.denominator)
            units_by_price[price] += earning.units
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
    yield _outage_charge(timeline, period, rule, credit, arithmetic)


def _outage_charge(timeline: Timeline, period: Period, rule: Rule, cents: int, arithmetic: str) -> Charge:
    return Charge(
        Subject(timeline.id, period.start, kind="credit", element=OUTAGE, variant=""),
        description="Credit for outages",
        cents=-cents,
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
