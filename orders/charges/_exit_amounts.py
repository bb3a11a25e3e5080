"""What each kind of part of an exit charge comes to, before its limits. Amounts are exact dollars."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import show, show_cents
from common.periods import DAY, Period, add_months, months_between
from common.words import counted, months_in_words
from orders.charges import commitments
from orders.charges.installation import free_installation
from orders.charges.transition import transition_on
from orders.pricing import NotPriced, over_term
from orders.timeline import State, Timeline
from orders.timeline.contract_months import month_of, months_in
from orders.timeline.facts import TermFact
from tariffs.keys import MONTH_TO_MONTH, Key
from tariffs.provisions.bands import band_for, in_percent
from tariffs.provisions.exit_charges import ExitFee, ExitPart, RemainingMonths, Repayment, UnmetCommitment
from tariffs.provisions.installation import FreeInstallation


class Worked(NamedTuple):
    """Some dollars, and the arithmetic that gives them."""

    dollars: Fraction
    arithmetic: str


class _Batch(NamedTuple):
    """Units of an item that were added together."""

    day: date
    quantity: int
    has_first: bool
    """It includes the unit that had the first-unit price."""


@dataclass(frozen=True)
class Leaving:
    """A term that is given up, wholly or in part, on `day`. `state` is the service on the day before."""

    timeline: Timeline
    state: State
    term: TermFact
    day: date
    cycle_day: int

    @property
    def remaining(self) -> Period:
        """The days to the end that was signed."""
        return Period(self.day, self.term.expires_on + DAY)

    def listed_price(self, key: Key, term_months: int, day: date) -> Decimal:
        """Return an item's listed monthly price for a length of term, or raise NotPriced."""
        tariff = self.timeline.tariff
        rate = tariff.rate(key, term_months, max(day, tariff.first_day))
        if not rate or rate.monthly is None:
            raise NotPriced(tariff, key, term_months, day)
        return rate.monthly


def amount(part: ExitPart, leaving: Leaving, key: Key, units: int) -> Worked:
    """Return a part's amount for some units of an item. A part for the whole service ignores those two."""
    match part:
        case RemainingMonths():
            return _remaining_months(part, leaving, key, units)
        case ExitFee():
            return _fee(part, leaving, units)
        case Repayment():
            return _repayment(part, leaving, key, units)
        case UnmetCommitment():
            return _unmet_commitment(part, leaving)
    raise TypeError(f"There is no arithmetic for {type(part).__name__}.")


def _months(days: Period) -> Fraction:
    return months_between(days.start, days.end)


def _sum(parts: Iterable[Worked]) -> Worked:
    counting = [part for part in parts if part.dollars]
    return Worked(
        sum((part.dollars for part in counting), Fraction(0)), " + ".join(part.arithmetic for part in counting)
    )


def _by_month(monthly: Iterable[tuple[Worked, Period]]) -> Worked:
    """Add up monthly amounts over their days. Months that are worked out alike are shown together."""
    months: dict[Worked, Fraction] = {}
    for worked, days in monthly:
        months[worked] = months.get(worked, Fraction(0)) + _months(days)
    return _sum(
        Worked(worked.dollars * count, f"{worked.arithmetic} × {months_in_words(count)}")
        for worked, count in months.items()
    )


def _times(worked: Worked, share: Fraction, words: str) -> Worked:
    """Return an amount times a share. The arithmetic of a sum is put in brackets first."""
    inner = f"({worked.arithmetic})" if " + " in worked.arithmetic else worked.arithmetic
    return worked if share == 1 else Worked(worked.dollars * share, f"{inner} × {words}")


def _remaining_months(part: RemainingMonths, leaving: Leaving, key: Key, units: int) -> Worked:
    term, days = leaving.term, leaving.remaining
    if part.most_months:
        days = Period(days.start, min(days.end, add_months(days.start, part.most_months)))
    monthly = []
    for month, piece in months_in(term, days):
        deciding = month if part.bands_go_by == "each-month-that-remains" else month_of(term, leaving.day)
        band = band_for(part.bands, deciding)
        if band and band.percent:
            price = _price_of_month(part, leaving, key, month)
            dollars = Fraction(band.percent) / 100 * units * Fraction(price)
            monthly.append((Worked(dollars, f"{in_percent(band.percent)} × {units} × {show(price)}"), piece))
    return _by_month(monthly)


def _price_of_month(part: RemainingMonths, leaving: Leaving, key: Key, month: int) -> Decimal:
    tariff, state, day = leaving.timeline.tariff, leaving.state, leaving.day
    if part.price == "month-to-month":
        return leaving.listed_price(key, MONTH_TO_MONTH, day)
    if part.price == "paid":
        return over_term.regular_price(tariff, state, key, day).amount
    regular = over_term.regular_price(tariff, state, key, day, month)
    return over_term.promoted(tariff, leaving.term, key, month, regular).amount


def _fee(part: ExitFee, leaving: Leaving, units: int) -> Worked:
    month = month_of(leaving.term, leaving.day)
    band = band_for(part.bands, month)
    fee = band.fee_in(month) if band else Decimal(0)
    price = f"{units} × {show(fee)}" if part.elements else show(fee)
    return Worked(Fraction(fee) * units, f"{price}, the fee in contract month {month}")


def _repayment(part: Repayment, leaving: Leaving, key: Key, units: int) -> Worked:
    term, batches = leaving.term, _newest_units(leaving, key, units)
    if part.what == "installation":
        saved = _sum(_saved_on_installation(part, leaving, key, batch) for batch in batches)
    else:
        if part.from_term_start:
            batches = [_Batch(term.starts_on, units, has_first=True)]
        saved = _sum(_saved_each_month(part, leaving, key, batch) for batch in batches)
    saved = _times(saved, Fraction(part.percent) / 100, in_percent(part.percent))
    if part.falls == "by-month":
        left = _months(leaving.remaining)
        return _times(saved, left / term.months, f"{months_in_words(left)} left ÷ {term.months}")
    if part.falls == "by-year":
        years = (term.months + 11) // 12
        years_left = years - (month_of(term, leaving.day) - 1) // 12
        return _times(saved, Fraction(years_left, years), f"{counted(years_left, 'year')} left ÷ {years}")
    return saved


def _newest_units(leaving: Leaving, key: Key, units: int) -> list[_Batch]:
    """Return when the units that are given up were added. The newest are always taken to go first."""
    held: list[_Batch] = []
    for state in leaving.timeline.states:
        if state.days.start < leaving.day:
            more = state.holding.get(key, 0) - sum(batch.quantity for batch in held)
            if more > 0:
                held.append(_Batch(state.days.start, more, has_first=True))
            else:
                _take(held, -more)
    return _take(held, units)


def _take(held: list[_Batch], units: int) -> list[_Batch]:
    """Remove the newest units from `held`, and return them, oldest first."""
    taken: list[_Batch] = []
    while units and held:
        batch = held.pop()
        if batch.quantity > units:
            held.append(batch._replace(quantity=batch.quantity - units))
            batch = _Batch(batch.day, units, has_first=False)
        taken.insert(0, batch)
        units -= batch.quantity
    return taken


def _saved_on_installation(part: Repayment, leaving: Leaving, key: Key, batch: _Batch) -> Worked:
    """Return what the units would have paid on the other term, less what they did. Only this term's count."""
    if batch.day < leaving.term.starts_on:
        return Worked(Fraction(0), "")
    listed = _installation(leaving, key, batch, leaving.term.months) or Decimal(0)
    paid = Decimal(0) if _was_waived(leaving, key, batch.day) else listed
    other = _installation(leaving, key, batch, part.compared_with)
    full = listed if other is None else other  # Where the other term is not sold, only a waiver saves anything.
    units = counted(batch.quantity, "unit")
    words = f"({show(full)} − {show(paid)} paid)" if paid else f"{show(full)} waived"
    return Worked(Fraction(max(full - paid, Decimal(0))), f"{words} for {units}")


def _installation(leaving: Leaving, key: Key, batch: _Batch, term_months: int) -> Decimal | None:
    """Return the one-time price of a batch on a length of term, or None if the item has no row for that."""
    tariff = leaving.timeline.tariff
    rate = tariff.rate(key, term_months, max(batch.day, tariff.first_day))
    if not rate:
        return None
    first = rate.nonrecurring_first or Decimal(0)
    further = first if rate.nonrecurring_additional is None else rate.nonrecurring_additional
    return first + further * (batch.quantity - 1) if batch.has_first else further * batch.quantity


def _was_waived(leaving: Leaving, key: Key, day: date) -> bool:
    change, tariff = transition_on(leaving.timeline, day), leaving.timeline.tariff
    if change.bookings:
        return free_installation(change, change.booking_for(key), key) is not None
    # It was imported, so the tariff alone says what the old system charged.
    assert change.after
    rules = tariff.rules(FreeInstallation, max(day, tariff.first_day))
    return any(
        rule.waives(key, change.after.holding, change.after.term_months, is_new=True, switching=False) for rule in rules
    )


def _saved_each_month(part: Repayment, leaving: Leaving, key: Key, batch: _Batch) -> Worked:
    tariff, term = leaving.timeline.tariff, leaving.term
    monthly = []
    for month, days in months_in(term, Period(max(batch.day, term.starts_on), leaving.day)):
        regular = over_term.regular_price(tariff, leaving.state, key, max(days.start, tariff.first_day), month)
        if part.what == "promotion":
            full, paid = regular.amount, over_term.promoted(tariff, term, key, month, regular).amount
        else:
            full, paid = leaving.listed_price(key, part.compared_with, term.starts_on), regular.amount
        if full > paid:
            saving = f"({show(full)} − {show(paid)})" if paid else show(full)
            monthly.append((Worked(Fraction(full - paid) * batch.quantity, f"{batch.quantity} × {saving}"), days))
    return _by_month(monthly)


def _unmet_commitment(part: UnmetCommitment, leaving: Leaving) -> Worked:
    timeline, term, day = leaving.timeline, leaving.term, leaving.day
    rule = commitments.commitment_rule(timeline.tariff, term)
    if not (rule and term.commitment):
        return Worked(Fraction(0), "")
    if rule.per == "month":
        monthly = []
        for month, days in months_in(term, leaving.remaining):
            percent = rule.percent_due(month, is_renewal=bool(term.renewal)) if part.follows_ramp else 100
            due = term.commitment * percent / 100
            monthly.append((Worked(Fraction(due), f"{show(due)} committed"), days))
        unmet = _by_month(monthly)
    else:
        current, *later = [
            window for window in commitments.windows(term, rule, with_ramp=part.follows_ramp) if day < window.days.end
        ]
        spent = 0
        if current.days.start < day:
            spent = max(commitments.spent_cents(timeline, rule, Period(current.days.start, day), leaving.cycle_day), 0)
        now = f"({show_cents(current.cents)} committed − {show_cents(spent)} spent)"
        to_come = sum(window.cents for window in later)
        unmet = _sum(
            [
                Worked(Fraction(max(current.cents - spent, 0), 100), now),
                Worked(Fraction(to_come, 100), f"{show_cents(to_come)} for {counted(len(later), f'later {rule.per}')}"),
            ]
        )
    return _times(unmet, Fraction(part.percent) / 100, in_percent(part.percent))
