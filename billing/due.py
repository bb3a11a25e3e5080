"""What an account owes for some billing periods."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from common.periods import Period
from orders.charges import one_time
from orders.charges.charge import Charge, DatedCharge
from orders.charges.dated import dated_charges
from orders.charges.recurring import recurring
from orders.facts import ChargeFact
from orders.timeline import Timeline
from tariffs.catalog import Catalog, Tariff


@dataclass(frozen=True)
class Books:
    """The facts from which one account's bills follow."""

    account_id: int
    timelines: Sequence[Timeline]
    loose_charges: Sequence[tuple[Tariff, ChargeFact]] = ()
    """For orders that were cancelled before there was a service."""

    def first_days(self) -> Iterator[tuple[int, date]]:
        """Each offering's id, with a day before which it has no charge here."""
        yield from ((timeline.tariff.id, timeline.first_billed_day) for timeline in self.timelines)
        yield from ((tariff.id, fact.day) for tariff, fact in self.loose_charges)

    def under(self, catalog: Catalog, offerings: Collection[int]) -> "Books":
        """The part that belongs to some offerings, priced by another state of the catalog."""
        return replace(
            self,
            timelines=[
                replace(each, tariff=catalog.by_id[each.tariff.id])
                for each in self.timelines
                if each.tariff.id in offerings
            ],
            loose_charges=[
                (catalog.by_id[tariff.id], fact) for tariff, fact in self.loose_charges if tariff.id in offerings
            ],
        )

    @cached_property
    def dated(self) -> list[tuple[int | None, DatedCharge]]:
        found: list[tuple[int | None, DatedCharge]] = [
            (timeline.id, charge)
            for timeline in self.timelines
            if timeline.charges
            for charge in dated_charges(timeline)
        ]
        found += [(None, one_time.price(fact, tariff)) for tariff, fact in self.loose_charges]
        return [(service, charge) for service, charge in found if charge.account_id == self.account_id and charge.cents]


class Due(NamedTuple):
    charges: list[Charge]
    more_to_come: bool
    """Something in these periods cannot be billed yet."""


def due(books: Books, periods: Sequence[Period], day: date) -> Due:
    """As of `day`: monthly charges in advance, and one-time charges whose date has come."""
    charges: list[Charge] = []
    more_to_come = False
    for period in periods:
        for timeline in books.timelines:
            charges += recurring(books.account_id, timeline, period)
        for service, charge in books.dated:
            if charge.day in period:
                if charge.day <= day:
                    charges.append(charge.in_period(service, period.start))
                else:
                    more_to_come = True
    return Due(charges, more_to_come)
