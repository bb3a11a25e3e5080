"""What an account owes for a billing period."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from billing.rating import credits, usage
from billing.rating.credits import AdjustmentFact, OutageFact
from billing.rating.meter import Record
from billing.rating.surcharges import ExemptionFact, SurchargeFact, surcharges
from common.periods import Period
from orders.charges import one_time
from orders.charges.charge import Charge, DatedCharge
from orders.charges.dated import dated_charges
from orders.charges.recurring import recurring
from orders.timeline import Timeline
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Catalog, Tariff


@dataclass(frozen=True)
class BillingInputs:
    """The facts from which one account's bills follow. Usage and outages are by service."""

    account_id: int
    timelines: Sequence[Timeline]
    loose_charges: Sequence[tuple[Tariff, ChargeFact]] = ()
    """For orders that were cancelled before there was a service."""
    usage: Mapping[int, Sequence[Record]] = field(default_factory=dict)
    outages: Mapping[int, Sequence[OutageFact]] = field(default_factory=dict)
    adjustments: Sequence[AdjustmentFact] = ()
    surcharges: Sequence[SurchargeFact] = ()
    exemptions: Sequence[ExemptionFact] = ()

    def first_days(self) -> Iterator[tuple[int, date]]:
        """Each offering's id, with a day before which it has no charge here."""
        yield from ((timeline.tariff.id, timeline.first_billed_day) for timeline in self.timelines)
        yield from ((tariff.id, fact.day) for tariff, fact in self.loose_charges)

    def under(self, catalog: Catalog, offerings: Collection[int]) -> "BillingInputs":
        """The part that belongs to some offerings, before surcharges, priced by another state of the catalog."""
        tariffs = {pk: catalog.by_id[pk] for pk in offerings}
        return replace(
            self,
            timelines=[
                replace(each, tariff=tariffs[each.tariff.id]) for each in self.timelines if each.tariff.id in tariffs
            ],
            loose_charges=[(tariffs[tariff.id], fact) for tariff, fact in self.loose_charges if tariff.id in tariffs],
            surcharges=(),
        )

    def eventful_days(self) -> set[date]:
        """Two periods that follow one another cost the same, unless one of these days is in them or ends them."""
        days = {charge.day for _, charge in self.dated}
        days.update(each.day for each in self.adjustments)
        days.update(each.against.period_start for each in self.adjustments if each.against)
        days.update(each.day for records in self.usage.values() for each in records)
        days.update(each.day for outages in self.outages.values() for each in outages)
        for span in (*(each.days for each in self.surcharges), *(each.days for each in self.exemptions)):
            days.update((span.start, span.end))
        for timeline in self.timelines:
            days.update((timeline.in_service, timeline.bill_from), timeline.tariff.change_days)
            days.update(state.days.end for state in timeline.states)
        return days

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


@dataclass
class ChargesDue:
    charges: list[Charge] = field(default_factory=list)
    more_to_come: bool = False
    """A one-time charge of these periods is dated later."""
    unrated: dict[int, str] = field(default_factory=dict)

    def add_in_advance(self, books: BillingInputs, period: Period, day: date) -> None:
        """Monthly charges, and one-time charges whose date has come."""
        charges = [each for timeline in books.timelines for each in recurring(books.account_id, timeline, period)]
        dated = [
            (charge.day, charge.in_period(service, period.start))
            for service, charge in books.dated
            if charge.day in period
        ]
        dated += [
            (fact.day, credits.adjustment(fact, period, fact.cents))
            for fact in books.adjustments
            if not fact.against and fact.day in period
        ]
        charges += [charge for due_on, charge in dated if due_on <= day]
        self.more_to_come |= any(due_on > day for due_on, _ in dated)
        self._add(books, charges, period, "")

    def add_in_arrears(self, books: BillingInputs, period: Period) -> None:
        """Usage and outage credits, for a period that has ended."""
        charges, unrated = usage.rate(books.account_id, books.timelines, books.usage, period)
        self.unrated |= unrated
        for timeline in (each for each in books.timelines if each.id in books.outages):
            monthly = list(recurring(books.account_id, timeline, period))
            credited = [each for each, _ in credits.line_credits(books.adjustments, monthly, period)]
            most = sum(each.cents for each in (*monthly, *credited))
            charges += credits.outage_credit(books.account_id, timeline, books.outages[timeline.id], period, most)
        self._add(books, charges, period, "in-arrears")

    def _add(self, books: BillingInputs, charges: list[Charge], period: Period, batch: str) -> None:
        credited = list(credits.line_credits(books.adjustments, charges, period))
        self.charges += charges + [credit for credit, _ in credited]
        if books.surcharges:
            # A credit on a line is taxed as that line was.
            charges += [credit._replace(subject=against) for credit, against in credited]
            states: dict[int | None, str] = {timeline.id: timeline.tariff.state for timeline in books.timelines}
            self.charges += surcharges(books.surcharges, books.exemptions, charges, states, period, batch)


def due(books: BillingInputs, periods: Sequence[Period], day: date) -> ChargesDue:
    """Everything for these periods that can be billed on `day`."""
    owed = ChargesDue()
    for period in periods:
        owed.add_in_advance(books, period, day)
        if period.end <= day:
            owed.add_in_arrears(books, period)
    return owed
