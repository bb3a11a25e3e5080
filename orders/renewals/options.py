"""What the end of a term means for a customer: the cost before and after, and the choices still open."""

from dataclasses import dataclass
from datetime import date

from common.money import show, show_cents
from common.periods import DAY, add_months
from common.words import long_date
from orders import eligibility
from orders.eligibility import Customer, renewal_deadline
from orders.pricing import monthly_cents
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.keys import MONTH_TO_MONTH
from tariffs.provisions.base import Rule
from tariffs.provisions.terms import Advisory, ChoiceDate


@dataclass(frozen=True, slots=True)
class TermOffer:
    months: int
    monthly_cents: int

    @property
    def cost(self) -> str:
        return f"{show_cents(self.monthly_cents)} a month"


@dataclass(frozen=True)
class RenewalOptions:
    """An amount is None where the tariff lacks a price."""

    term: TermFact
    ended: bool
    cents_in_term: int | None
    cents_after: int | None
    renewals: list[TermOffer]
    renew_by: date | None
    why_no_renewal: str
    new_terms: list[TermOffer]
    """Terms that can be taken once this one has run out. Empty while it can still be renewed."""
    choose_by: date | None
    remarks: list[str]

    @property
    def increase_cents(self) -> int | None:
        return None if self.cents_in_term is None or self.cents_after is None else self.cents_after - self.cents_in_term

    @property
    def facts(self) -> list[tuple[str, str]]:
        facts = [("Last day of the term", long_date(self.term.expires_on))]
        if self.renew_by:
            facts.append(("Last day to renew", long_date(self.renew_by)))
        if self.choose_by:
            facts.append(("Please choose by", long_date(self.choose_by)))
        before, after = ("during the term", "now") if self.ended else ("now", f"from {long_date(self.term.ends_on)}")
        return [
            *facts,
            (f"Monthly cost {before}", show_cents(self.cents_in_term)),
            (f"Monthly cost {after}", show_cents(self.cents_after)),
        ]

    @property
    def choices(self) -> list[tuple[str, str]]:
        """A title and a sentence for each thing that the tariff still allows."""
        first_free_day = long_date(self.term.ends_on)
        when = "" if self.ended else ", once this term has ended"
        cost = (
            "at a price still to be set" if self.cents_after is None else f"at {show_cents(self.cents_after)} a month"
        )
        leaving = "at any time" if self.ended else f"from {first_free_day}"
        return [
            *(
                (f"Renew for {offer.months} months", f"{offer.cost}. Ask by {long_date(self.renew_by)}.")
                for offer in self.renewals
                if self.renew_by
            ),
            *((f"Start a new {offer.months}-month term", f"{offer.cost}{when}.") for offer in self.new_terms),
            ("Stay month-to-month" if self.ended else "Go month-to-month", f"If you do nothing, it goes on {cost}."),
            ("Disconnect", f"There is no termination charge {leaving}."),
        ]


def _bars(timeline: Timeline, action: str, months: int, customer: Customer, day: date) -> list[Rule]:
    """The provisions that forbid renewing or converting to a length of term, on an order dated `day`."""
    tariff = timeline.tariff
    return [
        *eligibility.closures(tariff, action, customer, day),
        *eligibility.term_closures(tariff, action, months, day, timeline),
    ]


def outlook(timeline: Timeline, term: TermFact, customer: Customer, day: date) -> RenewalOptions:
    """The view on `day` of a term that has not been renewed."""
    after = max(day, term.ends_on)
    deadline = renewal_deadline(timeline, term, day)
    renewals = _offers(timeline, "renew", term.ends_on, customer, day) if day <= deadline else []
    choice = timeline.tariff.rule(ChoiceDate, day)
    choose_by = add_months(term.ends_on, -choice.months) - DAY if choice else None
    return RenewalOptions(
        term=term,
        ended=day >= term.ends_on,
        cents_in_term=monthly_cents(timeline, min(max(day, term.starts_on), term.ends_on - DAY)),
        cents_after=monthly_cents(timeline, after),
        renewals=renewals,
        renew_by=_last_day_to_renew(timeline, term, customer, day, deadline) if renewals else None,
        why_no_renewal="" if renewals else _why_no_renewal(timeline, term, customer, day, deadline),
        new_terms=[] if renewals else _offers(timeline, "convert", after + DAY, customer, after),
        choose_by=choose_by if choose_by and day <= choose_by else None,
        remarks=_remarks(timeline, term, after),
    )


def _offers(timeline: Timeline, action: str, start: date, customer: Customer, day: date) -> list[TermOffer]:
    found = []
    for months in timeline.tariff.terms(day):
        if months and not _bars(timeline, action, months, customer, day):
            cents = monthly_cents(timeline.with_term(TermFact(months, start)), start)
            if cents is not None:
                found.append(TermOffer(months, cents))
    return found


def _last_day_to_renew(timeline: Timeline, term: TermFact, customer: Customer, day: date, deadline: date) -> date:
    """A closure that is already published may come before the deadline."""
    for change in timeline.tariff.provision_days:
        if day < change <= deadline:
            if not _offers(timeline, "renew", term.ends_on, customer, change):
                return change - DAY
            deadline = max(renewal_deadline(timeline, term, change), change - DAY)
    return deadline


def _why_no_renewal(timeline: Timeline, term: TermFact, customer: Customer, day: date, deadline: date) -> str:
    tariff = timeline.tariff
    bars = [_bars(timeline, "renew", months, customer, day) for months in tariff.terms(day) if months]
    if bars and all(bars):
        latest = max((rule for rules in bars for rule in rules), key=lambda rule: rule.since)
        return latest.sentence(tariff)
    if day > deadline:
        return f"The last day to renew was {long_date(deadline)}."
    return "No term is priced for this service."


def _remarks(timeline: Timeline, term: TermFact, after: date) -> list[str]:
    tariff, last, then = timeline.tariff, timeline.on(term.ends_on - DAY), timeline.on(term.ends_on)
    remarks = []
    for key in last.holding if last and then else ():
        if then and key not in then.holding:
            heirs = [tariff.label(each) for each in then.holding if each.element == key.element]
            remarks.append(f"Without the term, {tariff.label(key)} {f'becomes {heirs[0]}' if heirs else 'ends'}.")
    for row, rate in tariff.sheet(after).items():
        plain = tariff.rate(row.item, MONTH_TO_MONTH, after) if row.term == term.months else None
        if plain and rate.per_use is not None and plain.per_use is not None and rate.per_use != plain.per_use:
            remarks.append(f"{tariff.label(row.item)}: {show(rate.per_use)} on the term, {show(plain.per_use)} after.")
    return [*remarks, *(rule.text for rule in tariff.rules(Advisory, after))]
