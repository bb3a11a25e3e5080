"""All that a service owes once rather than month by month, which is what a quote lists."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from common.money import to_cents
from common.periods import DAYS_IN_MONTH
from orders.charges import installments, one_time, recurring
from orders.charges.charge import DatedCharge
from orders.charges.derived import one_time_facts
from orders.timeline import Timeline
from tariffs.provisions.termination import MinimumMonth


class Owed(NamedTuple):
    """A charge, and whether it is paid in installments."""

    charge: DatedCharge
    deferred: bool = False


def owed_once(timeline: Timeline, cycle_day: int, payer: int | None) -> dict[Hashable, list[Owed]]:
    """Return a service's one-time charges, balances of installments and minimum months, by day and subject.

    Only those of the `payer` are given, or everyone's if that is None.
    """
    owed = [Owed(one_time.price(fact, timeline.tariff, timeline), fact.deferred) for fact in one_time_facts(timeline)]
    for deferral in timeline.deferrals:
        owed += [Owed(charge) for charge in installments.schedule(timeline, deferral) if charge.variant == "balance"]
    owed += [Owed(charge) for charge in _minimum_months(timeline, cycle_day)]
    by_subject: dict[Hashable, list[Owed]] = defaultdict(list)
    for charge, deferred in owed:
        if charge.cents and payer in (None, charge.account_id):
            by_subject[charge.day, charge.kind, charge.element, charge.variant, deferred].append(Owed(charge, deferred))
    return by_subject


def _minimum_months(timeline: Timeline, cycle_day: int) -> Iterator[DatedCharge]:
    for short in recurring.shortfalls(timeline, cycle_day):
        rule = timeline.tariff.rule(MinimumMonth, short.last_day)
        for item in recurring.items_short(timeline, short):
            price = item.required_price
            yield DatedCharge(
                day=short.last_day,
                account_id=short.state.account_id,
                kind="recurring",
                element=item.key.element,
                variant=item.key.variant,
                order_id=None,
                description=item.label,
                cents=to_cents(price.amount, short.quantity * short.days, DAYS_IN_MONTH),
                arithmetic=recurring.arithmetic(price.amount, recurring.Run(short.quantity, short.days, None), None),
                paragraph=rule.paragraph if rule else "",
                revision=price.revision,
            )
