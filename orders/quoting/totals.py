"""Turns a worked order into its quote. Every amount is the billing arithmetic's, on the new timeline less the old."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from common.money import dollars, to_cents
from common.periods import DAYS_IN_MONTH, Period, billing_periods
from common.words import listed
from orders.charges import installments, one_time, recurring
from orders.charges.charge import DatedCharge
from orders.pricing import NotPriced, monthly_cents, priced_items
from orders.quoting.draft import OrderDraft
from orders.quoting.quote import Installment, Quote, QuotedCharge, QuotedItem, QuotedProvision, QuotedService, Refusal
from orders.timeline import State, Timeline
from tariffs.keys import Key, count
from tariffs.provisions.base import Rule
from tariffs.provisions.installation import units
from tariffs.provisions.paying import MonthlyExtra, NotIncluded
from tariffs.provisions.termination import LeavingRule, MinimumMonth, Speed
from tariffs.provisions.terms import TermRule, Terms


def quote(work: OrderDraft, overridden: list[Refusal]) -> Quote:
    pairs = [
        (work.situation.timelines.get(code), work.timelines[code])
        for code in dict.fromkeys(line.service for line in work.request.lines)
    ]
    services = [_service(work, old, new) for old, new in pairs]
    charges = [charge for old, new in pairs for charge in _charges(work, old, new)]
    schedule: Counter[date] = Counter()
    for _, new in pairs:
        for fact in (each for each in new.deferrals if each.order_id is None):
            schedule.update({each.day: each.cents for each in installments.schedule(new, fact)})
    zero = Decimal("0.00")
    monthly = [service.monthly for service in services]
    on_term = [service.over_term for service in services if service.over_term is not None]
    payable = sum((charge.amount for charge in charges if not charge.deferred), zero) + dollars(schedule.total())
    return Quote(
        monthly=None if None in monthly else sum(filter(None, monthly), zero),
        charges=charges,
        one_time=sum((charge.amount for charge in charges), zero),
        over_term=sum(on_term, payable) if on_term else None,
        services=services,
        installments=[Installment(due_on=day, amount=dollars(cents)) for day, cents in sorted(schedule.items())],
        not_included=list(
            dict.fromkeys([*work.not_included, *(text for _, new in pairs for text in _not_included(work, new))])
        ),
        notes=list(dict.fromkeys(work.notes)),
        overridden=overridden,
        ordered_on=work.ordered_on,
        effective_on=work.day,
    )


def _dollars(cents: int | None) -> Decimal | None:
    return None if cents is None else dollars(cents)


def _service(work: OrderDraft, old: Timeline | None, new: Timeline) -> QuotedService:
    summary = listed(line.action for line in work.request.lines if line.service == new.code)
    before = _dollars(monthly_cents(old, work.day)) if old else None
    service = describe(new, work.settled_on[new.code], work.customer.cycle_day)
    return service.model_copy(update={"summary": summary, "monthly_before": before})


def describe(timeline: Timeline, day: date, cycle_day: int) -> QuotedService:
    state = timeline.on(day)
    term = state.term if state else None
    binding: list[Rule] = (
        [*timeline.tariff.rules(TermRule, day), *timeline.tariff.rules(LeavingRule, day)] if term else []
    )
    return QuotedService(
        service=timeline.code,
        offering=timeline.tariff.code,
        name=str(timeline.tariff),
        site=timeline.tenure_on(day).site,
        starts_on=day,
        term_months=term.months if term else 0,
        expires_on=term.expires_on if term else None,
        new_term=bool(term and term.id is None),
        minimum_calls=term.minimum_calls if term else None,
        discount_rate=term.discount_rate if term else None,
        items=[
            QuotedItem(
                element=item.key.element,
                variant=item.key.variant,
                description=item.label,
                quantity=item.quantity,
                price=item.price.amount if item.price else None,
                amount=_dollars(item.cents),
                paragraph=item.price.paragraph if item.price else "",
                locked_until=item.price.locked_until if item.price else None,
            )
            for item in priced_items(timeline, day)
        ],
        monthly=_dollars(monthly_cents(timeline, day)),
        over_term=_over_term(timeline, state, day, cycle_day) if state else None,
        provisions=[
            QuotedProvision(sentence=rule.sentence(timeline.tariff), paragraph=rule.paragraph)
            for rule in binding
            if state and _bears_on(rule, state)
        ],
    )


def _bears_on(rule: Rule, state: State) -> bool:
    conditions = (getattr(rule, name, ()) for name in ("elements", "only_with"))
    return not isinstance(rule, Terms | Speed) and all(count(each, state.holding) for each in conditions if each)


def _over_term(timeline: Timeline, state: State, day: date, cycle_day: int) -> Decimal | None:
    if not state.term:
        return None
    within = Period(day, state.term.ends_on)
    periods = billing_periods(day, state.term.expires_on, cycle_day)
    try:
        return dollars(
            sum(
                each.cents
                for period in periods
                for each in recurring.recurring(state.account_id, timeline, period, within)
            )
        )
    except NotPriced:
        return None


def _charges(work: OrderDraft, old: Timeline | None, new: Timeline) -> Iterator[QuotedCharge]:
    def quoted(charge: DatedCharge, deferred: bool = False) -> QuotedCharge:
        shared = {
            name: getattr(charge, name)
            for name in ("kind", "element", "variant", "description", "arithmetic", "paragraph")
        }
        return QuotedCharge(
            **shared, service=new.code, amount=dollars(charge.cents), due_on=charge.day, deferred=deferred
        )

    for fact in new.charges:
        if fact.order_id is None and (charge := one_time.price(fact, new.tariff, new)).cents:
            yield quoted(charge, fact.deferred)
    if old:
        before, after = (Counter(_consequences(each, work.customer.cycle_day)) for each in (old, new))
        yield from map(quoted, (after - before).elements())


def _consequences(timeline: Timeline, cycle_day: int) -> Iterator[DatedCharge]:
    """Amounts that follow from the timeline and have no fact of their own."""
    for fact in timeline.deferrals:
        yield from (charge for charge in installments.schedule(timeline, fact) if charge.variant)
    for short in recurring.shortfalls(timeline, cycle_day):
        rule = timeline.tariff.rule(MinimumMonth, short.last_day)
        for item in recurring.items_short(timeline, short):
            price = item.required_price
            working = recurring.arithmetic(price.amount, recurring.Run(short.quantity, short.days, None), None)
            if cents := to_cents(price.amount, short.quantity * short.days, DAYS_IN_MONTH):
                yield DatedCharge(
                    *(short.last_day, short.state.account_id, "recurring", *item.key, None, item.label),
                    *(cents, working, rule.paragraph if rule else "", price.revision),
                )


def _not_included(work: OrderDraft, timeline: Timeline) -> Iterator[str]:
    tariff, day = timeline.tariff, work.settled_on[timeline.code]
    if state := timeline.on(day):
        for extra in tariff.rules(MonthlyExtra, day):
            rate = tariff.rate(Key.parse(extra.element), state.term_months, day)
            if units(extra.for_each, state.holding) and not (rate and rate.priced):
                yield f"{tariff.label(extra.element)}, which is charged once it has a published price."
        yield from (f"{rule.text}. ({rule.paragraph})" for rule in tariff.rules(NotIncluded, day))
