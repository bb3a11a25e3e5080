"""Runs a trial through the arithmetic of real quotes and bills. It stores nothing and makes no query."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from billing.rating.charges_due import BillingInputs, due
from billing.rating.credits import OutageFact
from billing.rating.meter import UNMETERED
from billing.rating.spending import KnownUsage
from billing.trials import happenings
from common.errors import Refused
from common.money import dollars
from common.periods import FOREVER, Period
from common.words import counted, long_date
from orders.charges.charge import Charge
from orders.eligibility import Customer
from orders.quoting import engine
from orders.quoting.draft import OrderContext
from orders.quoting.quote import Quote, Refusal
from orders.quoting.request import OrderRequest
from orders.timeline import Timeline
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Key
from tariffs.provisions.availability import Closure, Eligibility, TermClosure
from tariffs.provisions.metering import STANDARD_TYPES
from tariffs.trials.spec import MOST_MONTHS, Expected, Trial, TrialItem

_ACCOUNT, _SERVICE = "TRIAL", "TRIAL"
_SERVICE_ID = 1
_CUSTOMER = Customer(id=1, customer_class="business", tags=frozenset(), cycle_day=1, in_arrears=False)
_MONTHS_WITH_NO_TERM = 12
# Amounts are expected only below this, which no real bill comes near.
_MOST_CENTS = 10**17


@dataclass(frozen=True)
class MonthsBill:
    """All the charges for one billing period, whichever invoice they would be on."""

    number: int
    period: Period
    charges: list[Charge]
    billed_afterwards: list[Charge]
    """Those of the charges that wait until the period is over."""

    @property
    def cents(self) -> int:
        return sum(charge.cents for charge in self.charges)


@dataclass
class TrialRun:
    """What a trial's customer is quoted and billed."""

    install: Quote = field(default_factory=Quote)
    leaving: Quote | None = None
    left_on: date | None = None
    bills: list[MonthsBill] = field(default_factory=list)
    set_aside: list[Refusal] = field(default_factory=list)
    """The closures and limits on who may order that a real order would have met."""
    refusals: list[Refusal] = field(default_factory=list)
    """What stopped the trial, or a part of it. If there is any, the amounts are not the whole story."""

    @property
    def cents(self) -> int:
        return sum(bill.cents for bill in self.bills)

    def amounts(self) -> Expected:
        """Return every amount that a saved trial can expect."""
        if not self.bills:
            return Expected()
        return Expected(
            monthly=self.install.monthly,
            install=self.install.one_time,
            leaving=self.leaving.one_time if self.leaving else None,
            bills={bill.number: dollars(bill.cents) for bill in self.bills},
            total=dollars(self.cents),
        )

    def refuse(self, message: str) -> None:
        self.refusals.append(Refusal(code="invalid", message=message))


def run(tariff: Tariff, trial: Trial) -> TrialRun:
    """Order the trial's service, end it if the customer leaves, and bill each month."""
    result = TrialRun()
    for row in trial.usage:
        if row.type in STANDARD_TYPES and row.quantity % 1:
            result.refuse(f"Usage of the type {row.type} is counted in whole numbers, so it cannot be {row.quantity}.")
            return result
    timeline = _install(result, tariff, trial)
    if timeline and trial.decline_renewal:
        timeline = _order(result, timeline, {"action": "non-renew"}, ordered_on=trial.start)[1]
    if timeline and trial.leave:
        timeline = _leave(result, timeline, trial)
    if timeline:
        _bill(result, timeline, trial)
    return result


def months_to_bill(trial: Trial, left_on: date | None) -> int:
    """Return how many months a trial bills: as it says, or until the customer has left, or until after the term."""
    if trial.months:
        return trial.months
    if left_on:
        return min(happenings.month_of(trial, left_on), MOST_MONTHS)
    # Two more, so that the last is a whole month after the term, on whatever day that began.
    return trial.term + 2 if trial.term else _MONTHS_WITH_NO_TERM


def _install(result: TrialRun, tariff: Tariff, trial: Trial) -> Timeline | None:
    """Quote the installation, with closures set aside if need be, and return the new service unless it is refused."""
    line = {
        "action": "install",
        "offering": tariff.code,
        "site": {"name": "a made-up site"},
        "term_months": trial.term,
        "items": [_item_request(item) for item in trial.items],
        **trial.model_dump(include={"commitment", "minimum_calls", "discount_rate"}, exclude_none=True),
    }
    outcome = _work_out(tariff, None, line, ordered_on=trial.start)
    if refusals := outcome.quote.refusals:
        outcome = _work_out(_open_to_all(tariff), None, line, ordered_on=trial.start)
        remaining = {refusal.message for refusal in outcome.quote.refusals}
        result.set_aside = [refusal for refusal in refusals if refusal.message not in remaining]
    result.install = outcome.quote
    result.refusals += outcome.quote.refusals
    return replace(_as_stored(outcome), tariff=tariff) if outcome.timelines else None


def _item_request(item: TrialItem) -> dict[str, Any]:
    request = {**Key.parse(item.item)._asdict(), "quantity": item.quantity, "miles": item.miles}
    return request if item.price is None else request | {"signed_rate": item.price}


def _open_to_all(tariff: Tariff) -> Tariff:
    """Return the tariff without the provisions that close it, or that keep it for certain customers."""
    provisions = {}
    for code, series in tariff.provisions.items():
        rules = [None if isinstance(rule, Closure | TermClosure | Eligibility) else rule for rule in series.values]
        provisions[code] = replace(series, values=tuple(rules))
    return replace(tariff, provisions=provisions)


def _leave(result: TrialRun, timeline: Timeline, trial: Trial) -> Timeline | None:
    """Quote the disconnect, and return the service as it then is, unless that is refused."""
    # An exit charge may count what was spent. Notice can put the disconnect off, so offer the usage of every month.
    records = happenings.usage(trial, happenings.days_served(trial, MOST_MONTHS, left_on=None))
    timeline = replace(timeline, usage=KnownUsage(records))
    days = {"ordered_on": trial.notice or trial.leave, "effective_on": trial.leave}
    quote, ended = _order(result, timeline, {"action": "disconnect"}, **days)
    if ended:
        result.leaving, result.left_on = quote, ended.disconnected_on
    return ended


def _order(
    result: TrialRun, timeline: Timeline, line: dict[str, Any], **days: date | None
) -> tuple[Quote, Timeline | None]:
    """Return the quote for an order on the service, and the service after it unless it is refused."""
    outcome = _work_out(timeline.tariff, timeline, line, **days)
    result.refusals += outcome.quote.refusals
    return outcome.quote, _as_stored(outcome) if outcome.timelines else None


def _work_out(tariff: Tariff, timeline: Timeline | None, line: dict[str, Any], **days: date | None) -> engine.Outcome:
    request = OrderRequest.model_validate({"account": _ACCOUNT, "lines": [{"service": _SERVICE, **line}], **days})
    context = OrderContext(
        catalog=Catalog({tariff.code: tariff}, amendments=()),
        today=FOREVER,
        by_staff=True,
        customers={_ACCOUNT: _CUSTOMER},
        timelines={_SERVICE: timeline} if timeline else {},
        order_id=len(timeline.bookings) + 1 if timeline else 1,
    )
    return engine.work_out(request, context)


def _as_stored(outcome: engine.Outcome) -> Timeline:
    """Return the service after an order, with ids such as the database would have given it."""
    timeline = outcome.timelines[_SERVICE]
    terms = [replace(term, id=number) for number, term in enumerate(timeline.terms, 1)]
    bookings = [replace(booking, id=number) for number, booking in enumerate(timeline.bookings, 1)]
    return replace(timeline, id=_SERVICE_ID, terms=tuple(terms), bookings=tuple(bookings))


def _bill(result: TrialRun, timeline: Timeline, trial: Trial) -> None:
    """Add each month's bill, and stop at any month that cannot be billed."""
    months = months_to_bill(trial, result.left_on)
    served = happenings.days_served(trial, months, result.left_on)
    if unserved := happenings.months_named(trial) - served.keys():
        why = f"the trial bills {counted(len(served), 'month')} of service"
        result.refuse(f"Month {min(unserved)} can have no usage or outage: {why}.")
    records = happenings.usage(trial, served)
    outages = happenings.outages(trial, served, timeline.tariff.time_zone)
    # Crediting a month looks at every outage that it is given, so each month is given only those near it.
    near: dict[int, list[OutageFact]] = {}
    timeline = replace(timeline, usage=KnownUsage(records))
    books = BillingInputs(_CUSTOMER.id, [timeline], usage={_SERVICE_ID: records}, outages=near)
    unrated: dict[int, str] = {}
    for number in range(1, months + 1):
        period = happenings.period_of(trial, number)
        if outages:
            near[_SERVICE_ID] = [fact for fact in outages if abs(happenings.month_of(trial, fact.day) - number) <= 2]
        try:
            whole = due(books, [period], period.end)
            in_advance = due(books, [period], period.last_day).charges
        except Refused as error:
            result.refuse(f"The month from {long_date(period.start)} cannot be billed. {error}")
            break
        bill = MonthsBill(number, period, whole.charges, [line for line in whole.charges if line not in in_advance])
        if abs(bill.cents) >= _MOST_CENTS:
            result.refuse(f"The bill for the month from {long_date(period.start)} is too large to be a real one.")
            break
        result.bills.append(bill)
        unrated |= {pk: why for pk, why in whole.unrated.items() if not why.startswith(UNMETERED)}  # Those are free.
    for kind, why in dict.fromkeys((record.type, unrated[record.id]) for record in records if record.id in unrated):
        result.refuse(f"Usage of the type {kind} cannot be rated: {why}.")
