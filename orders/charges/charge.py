from datetime import date
from fractions import Fraction
from typing import NamedTuple


class Subject(NamedTuple):
    """What a charge is for. Billing compares what is due with what was billed for each subject."""

    service_id: int | None
    period_start: date
    kind: str
    element: str
    variant: str
    order_id: int | None = None


class Charge(NamedTuple):
    subject: Subject
    description: str
    cents: int
    arithmetic: str
    paragraph: str
    revision: int | None
    units: Fraction | int = 0
    """How many of the thing are charged for, where a surcharge by the unit can count them."""


class DatedCharge(NamedTuple):
    """An amount that falls due on a day. The payer's billing period that holds the day is its period."""

    day: date
    account_id: int
    kind: str
    element: str
    variant: str
    order_id: int | None
    description: str
    cents: int
    arithmetic: str
    paragraph: str
    revision: int | None
    units: int = 0

    def in_period(self, service_id: int | None, period_start: date) -> Charge:
        subject = Subject(service_id, period_start, self.kind, self.element, self.variant, self.order_id)
        return Charge(subject, self.description, self.cents, self.arithmetic, self.paragraph, self.revision, self.units)
