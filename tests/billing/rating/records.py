"""Usage records, outages, charges and tax rates for the tests of rating. Their period is March 2026."""

from datetime import UTC, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from billing.rating.credits import AdjustmentFact, OutageFact
from billing.rating.meter import Record
from billing.rating.surcharges import SurchargeFact
from common.periods import BEGINNING, FOREVER
from orders.charges.charge import Charge, Subject
from orders.timeline.charge_basis import Units
from orders.timeline.facts import ChargeFact
from tariffs.keys import Key
from tests.pure import ACCOUNT, day, period

MARCH = period("2026-03-01", "2026-04-01")


def call(seconds=60, *, on="2026-03-10", kbps=None, zone="intra", quantity=1, id=1):
    return Record(id=id, day=day(on), type="call", seconds=seconds, kbps=kbps, zone=zone, quantity=quantity)


def packets(segments, *, on="2026-03-10", id=1):
    """One packet session."""
    return call(0, on=on, quantity=segments, id=id)._replace(type="packet")


def trace(*, on="2026-03-10", quantity=1, id=1):
    return call(0, on=on, quantity=quantity, id=id)._replace(type="trace")


def outage(seconds, at="2026-03-10 09:00", cause="company"):
    """An outage that starts at an Oklahoma time. It is kept in UTC, as the database gives it."""
    start = datetime.fromisoformat(at).replace(tzinfo=ZoneInfo("America/Chicago"))
    return OutageFact(day=start.date(), started_at=start.astimezone(UTC), seconds=seconds, cause=cause)


def subject(element="caller-id", variant="", *, kind="recurring", service=1, start=MARCH.start):
    return Subject(service_id=service, period_start=day(start), kind=kind, element=element, variant=variant)


def charge(cents, about=None, *, units=0, description="Caller ID", arithmetic="", revision=None):
    return Charge(about or subject(), description, cents, arithmetic, paragraph="H.3", revision=revision, units=units)


def one_time_charge(element, on, *, account=ACCOUNT):
    """One unit of an element at its month-to-month one-time price."""
    recipe = Units(term_months=0, first=1, further=0)
    return ChargeFact(day(on), account, "nonrecurring", Key.parse(element), element, paragraph="", recipe=recipe)


def by_staff(cents, *, on="2026-03-10", against=None, id=1):
    """An adjustment on the first service."""
    return AdjustmentFact(id=id, day=day(on), service_id=1, cents=cents, reason="As agreed", against=against)


def tax(percent=None, *, per_unit=None, code="tax", state="", kinds=("recurring",), elements=(), days=None):
    return SurchargeFact(
        code=code,
        name="Sales tax",
        state=state,
        days=days or period(BEGINNING, FOREVER),
        kinds=frozenset(kinds),
        elements=frozenset(elements),
        percent=percent and Decimal(percent),
        per_unit=per_unit and Decimal(per_unit),
        authority="Order 12",
    )
