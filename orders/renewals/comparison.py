"""The choices at a term's end side by side, and what leaving on a day would cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from common.money import to_cents
from common.periods import add_months
from common.words import listed, long_date
from orders import eligibility
from orders.eligibility import Customer
from orders.pricing import monthly_cents
from orders.quoting.draft import OrderContext
from orders.quoting.engine import work_out
from orders.quoting.quote import Quote
from orders.quoting.request import Line, OrderRequest
from orders.renewals.options import RenewalOptions
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog


@dataclass(frozen=True)
class Choice:
    title: str
    detail: str
    action: str = ""
    term_months: int = 0
    monthly_cents: int | None = None
    year_cents: int | None = None
    break_even: int | None = None
    """After this many months a term has cost less than month-to-month, even with the charge for leaving then."""
    closed: bool = False


def termination_quote(catalog: Catalog, timeline: Timeline, customer: Customer, today: date, day: date) -> Quote:
    request = OrderRequest(account="OWN", effective_on=day, lines=(Line(action="disconnect", service=timeline.code),))
    return work_out(request, OrderContext(catalog, today, False, {"OWN": customer}, {timeline.code: timeline})).quote


def compare(
    catalog: Catalog, timeline: Timeline, outlook: RenewalOptions, customer: Customer, today: date
) -> list[Choice]:
    """Costs are the monthly charges from the day after the term, or from today if that is past."""
    old, start = outlook.term, max(outlook.term.ends_on, today)
    choices = []
    for offer in outlook.renewals or outlook.new_terms:
        term = TermFact(offer.months, start, minimum_calls=old.minimum_calls, discount_rate=old.discount_rate)
        signed = timeline.with_term(term)
        if outlook.renew_by:
            title, detail, action = (
                f"Renew for {offer.months} months",
                f"Ask by {long_date(outlook.renew_by)}.",
                "renew",
            )
        else:
            title, action = f"Start a new {offer.months}-month term", "convert" if outlook.ended else ""
            detail = "It can start today." if outlook.ended else "You can order it once this term has ended."
        even = _break_even(catalog, signed, timeline, term, customer, today)
        choices.append(Choice(title, detail, action, offer.months, offer.monthly_cents, _year(signed, start), even))
    return [
        *choices,
        Choice(
            "Stay month-to-month" if outlook.ended else "Go month-to-month",
            "This happens if you do nothing. Prices are not locked, and you can leave at any time.",
            monthly_cents=outlook.cents_after,
            year_cents=_year(timeline, start),
        ),
        Choice("Disconnect", f"There is no termination charge from {long_date(start)}.", "disconnect", 0, 0, 0),
        *_closed(timeline, outlook, customer, today),
    ]


def _months(timeline: Timeline, start: date, count: int) -> list[int] | None:
    amounts = [monthly_cents(timeline, add_months(start, month)) for month in range(count)]
    return None if None in amounts else [amount or 0 for amount in amounts]


def _year(timeline: Timeline, start: date) -> int | None:
    return sum(amounts) if (amounts := _months(timeline, start, 12)) else None


def _break_even(
    catalog: Catalog, signed: Timeline, unsigned: Timeline, term: TermFact, customer: Customer, today: date
) -> int | None:
    on_term, monthly = (_months(each, term.starts_on, term.months) for each in (signed, unsigned))
    savings = accumulate(dear - cheap for cheap, dear in zip(on_term or (), monthly or (), strict=False))
    for month, saved in enumerate(savings, 1):
        if saved > 0:
            quote = termination_quote(catalog, signed, customer, today, add_months(term.starts_on, month))
            if not quote.refusals and saved > sum(to_cents(e.amount) for e in quote.charges if e.kind == "termination"):
                return month
    return None


def _closed(timeline: Timeline, outlook: RenewalOptions, customer: Customer, today: date) -> Iterator[Choice]:
    tariff, action = timeline.tariff, "convert" if outlook.ended else "renew"
    offered = {offer.months for offer in outlook.renewals or outlook.new_terms}
    if not outlook.ended and not outlook.renewals:
        yield Choice("Renew", outlook.why_no_renewal, closed=True)
    elif lengths := [months for months in tariff.terms(today) if months and months not in offered]:
        rules = [
            *eligibility.closures(tariff, action, customer, today),
            *(
                rule
                for months in lengths
                for rule in eligibility.term_closures(tariff, action, months, today, timeline)
            ),
        ]
        why = " ".join(dict.fromkeys(f"{rule.sentence(tariff)} ({rule.paragraph})" for rule in rules))
        yield Choice(
            f"A term of {listed(lengths, 'or')} months", why or "It is not priced for this service.", closed=True
        )
