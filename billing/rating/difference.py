"""Billing by difference: an invoice is what is due, less what has been billed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from billing.rating.credits import OUTAGE
from common.money import show_cents
from common.periods import add_months
from common.words import listed
from orders.charges.charge import Charge, Subject


class Billed(NamedTuple):
    id: int
    charge: Charge


class Cause(NamedTuple):
    """Something that may have changed the past."""

    since: date
    words: str
    in_arrears: bool = False
    services: frozenset[int] | None = None

    def reaches(self, subject: Subject) -> bool:
        rated_late = subject.kind in ("usage", "surcharge") or subject.element == OUTAGE
        return (
            self.since < add_months(subject.period_start, 1)
            and (rated_late or not self.in_arrears)
            and (self.services is None or subject.service_id in self.services)
        )


class Line(NamedTuple):
    charge: Charge
    corrects: int | None = None
    cause: str = ""


def difference(due: Iterable[Charge], billed: Sequence[Billed], causes: Sequence[Cause] = ()) -> Iterator[Line]:
    """A subject that was never billed gets its charges as they are. Any other gets one correction, or nothing."""
    owed: dict[Subject, list[Charge]] = defaultdict(list)
    issued: dict[Subject, list[Billed]] = defaultdict(list)
    for charge in due:
        owed[charge.subject].append(charge)
    for line in billed:
        issued[line.charge.subject].append(line)
    for subject in owed | issued:
        charges, earlier = owed.get(subject, []), issued.get(subject, [])
        if not earlier:
            yield from map(Line, charges)
            continue
        should, was = sum(charge.cents for charge in charges), sum(line.charge.cents for line in earlier)
        if should != was:
            working = f" ({' + '.join(charge.arithmetic for charge in charges)})" if charges else ""
            correction = (charges[-1] if charges else earlier[0].charge)._replace(
                description=f"Correction: {earlier[0].charge.description}",
                cents=should - was,
                arithmetic=f"{show_cents(should)} due{working}, less {show_cents(was)} billed",
            )
            why = listed(dict.fromkeys(cause.words for cause in causes if cause.reaches(subject)))
            yield Line(correction, earlier[0].id, why or "a later change to the service")
