"""Surcharges and taxes, at the rates in force on a billing period's first day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from common.money import show, show_cents, to_cents
from common.periods import Period
from orders.charges.charge import Charge, Subject


@dataclass(frozen=True, slots=True)
class SurchargeFact:
    code: str
    name: str
    state: str
    days: Period
    kinds: frozenset[str]
    elements: frozenset[str]
    percent: Decimal | None
    per_unit: Decimal | None
    authority: str

    def falls_on(self, charge: Charge, state: str) -> bool:
        subject = charge.subject
        return (
            self.state in ("", state)
            and subject.kind in self.kinds
            and (not self.elements or subject.element in self.elements)
        )


@dataclass(frozen=True, slots=True)
class ExemptionFact:
    code: str
    """Blank for every surcharge."""
    days: Period


def surcharges(
    rates: Sequence[SurchargeFact],
    exemptions: Sequence[ExemptionFact],
    charges: Sequence[Charge],
    states: Mapping[int | None, str],
    period: Period,
    batch: str,
) -> Iterator[Charge]:
    """One for each surcharge and service. `batch` keeps those billed in advance apart from those in arrears."""
    for rate in rates:
        exempt = any(each.code in ("", rate.code) and period.start in each.days for each in exemptions)
        if exempt or period.start not in rate.days:
            continue
        by_service = defaultdict(list)
        for charge in charges:
            if rate.falls_on(charge, states.get(charge.subject.service_id, "")):
                by_service[charge.subject.service_id].append(charge)
        for service, base in by_service.items():
            if rate.percent is not None:
                total = sum(charge.cents for charge in base)
                cents, working = to_cents(rate.percent, total, 100 * 100), f"{rate.percent}% of {show_cents(total)}"
            else:
                units, price = Fraction(sum(charge.units for charge in base)), rate.per_unit or Decimal(0)
                cents, working = to_cents(Fraction(price) * units), f"{_mixed(units)} × {show(price)}"
            if cents:
                yield Charge(
                    Subject(service, period.start, "surcharge", rate.code, batch),
                    rate.name,
                    cents,
                    working,
                    rate.authority,
                    None,
                )


def _mixed(number: Fraction) -> str:
    whole, part = divmod(number, 1)
    return " ".join(str(each) for each in (whole, part) if each)
