"""A term's contract months, and the rules that the term keeps."""

from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from common.periods import Period, add_months
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.provisions.bands import ContractRule, MonthBand
from tariffs.provisions.contract_prices import Escalator, PriceSteps, Promotion

C = TypeVar("C", bound=ContractRule)


def month_start(term: TermFact, month: int) -> date:
    """Return the first day of a contract month. That of month 1 is the term's own."""
    return add_months(term.starts_on, month - 1)


def month_of(term: TermFact, day: date) -> int:
    """Return the contract month that holds a day."""
    month = 12 * (day.year - term.starts_on.year) + day.month - term.starts_on.month + 1
    return month if month_start(term, month) <= day else month - 1


def months_in(term: TermFact, days: Period) -> Iterator[tuple[int, Period]]:
    """Yield each contract month that has any of these days, with the days that it has. They must lie in the term."""
    for month in range(month_of(term, days.start), month_of(term, days.last_day) + 1):
        yield month, Period(max(days.start, month_start(term, month)), min(days.end, month_start(term, month + 1)))


def rules_of_term(tariff: Tariff, term: TermFact, kind: type[C]) -> list[C]:
    """Return the provisions of a kind that are part of a term: those that were in force when it began."""
    in_force = tariff.rules(kind, max(term.starts_on, tariff.first_day))
    return [rule for rule in in_force if rule.is_for(term.months, is_renewal=term.renewal is not None)]


def price_days(tariff: Tariff, term: TermFact) -> list[date]:
    """Return the days within a term on which a step, a rise or a promotion may change a price."""
    bands: list[MonthBand] = []
    for stepped in rules_of_term(tariff, term, PriceSteps):
        bands += stepped.steps
    for promotion in rules_of_term(tariff, term, Promotion):
        bands += promotion.bands
    months = {band.first_month for band in bands} | {band.last_month + 1 for band in bands if band.last_month}
    for escalator in rules_of_term(tariff, term, Escalator):
        months.update(range(1, term.months + 1, escalator.every_months))
    days = [month_start(term, month) for month in sorted(months) if month > 1]
    return [day for day in days if day < term.ends_on]
