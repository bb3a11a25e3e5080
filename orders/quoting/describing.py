"""A service on one day, as a quote or a contract shows it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from common.money import dollars
from common.periods import Period, billing_periods
from orders.charges import recurring
from orders.charges.commitments import commitment_rule
from orders.pricing import NotPriced, PricedItem, monthly_cents, priced_items
from orders.quoting.contract_terms import binding_rules, later_prices
from orders.quoting.quote import QuotedItem, QuotedProvision, QuotedService
from orders.timeline import State, Timeline
from tariffs.keys import Key
from tariffs.provisions.installation import units
from tariffs.provisions.paying import MonthlyExtra, NotIncluded


def describe(timeline: Timeline, day: date, cycle_day: int) -> QuotedService:
    tariff, state = timeline.tariff, timeline.on(day)
    term = state.term if state else None
    rules = binding_rules(timeline, state, day) if state else []
    committed = commitment_rule(tariff, term) if term and term.commitment else None
    renewal = timeline.renewal_after(term) if term else None
    return QuotedService(
        service=timeline.code,
        offering=tariff.code,
        name=str(tariff),
        site=timeline.tenure_on(day).site,
        starts_on=day,
        term_months=term.months if term else 0,
        expires_on=term.expires_on if term else None,
        new_term=bool(term and term.id is None and not term.renewal),
        minimum_calls=term.minimum_calls if term else None,
        discount_rate=term.discount_rate if term else None,
        items=[_quoted_item(item) for item in priced_items(timeline, day)],
        monthly=_dollars(monthly_cents(timeline, day)),
        over_term=_over_term(timeline, state, day, cycle_day) if state else None,
        provisions=[QuotedProvision(sentence=rule.sentence(tariff), paragraph=rule.paragraph) for rule in rules],
        commitment=term.commitment if term and committed else None,
        commitment_per=committed.per_in_words if committed else "",
        later_prices=later_prices(timeline, day),
        renews_on=renewal.starts_on if renewal else None,
        non_renew_by=renewal.renewal.deadline if renewal and renewal.renewal else None,
    )


def not_included(timeline: Timeline, day: date, unpriced_fees: Sequence[Key]) -> list[str]:
    """Return a sentence for each thing that may also be owed, and that a quote leaves out."""
    tariff, state = timeline.tariff, timeline.on(day)
    unpriced = list(unpriced_fees)
    if state:
        for extra in tariff.rules(MonthlyExtra, day):
            rate = tariff.rate(Key.parse(extra.element), state.term_months, day)
            if units(extra.for_each, state.holding) and not (rate and rate.priced):
                unpriced.append(Key.parse(extra.element))
        unpriced += [key for key in state.holding if tariff.awaits_price(key, state.term_months, day)]
    sentences = [f"{tariff.label(key)}, which is charged once it has a published price." for key in unpriced]
    if state:
        sentences += [rule.cited(f"{rule.text}.") for rule in tariff.rules(NotIncluded, day)]
    return sentences


def _dollars(cents: int | None) -> Decimal | None:
    return None if cents is None else dollars(cents)


def _quoted_item(item: PricedItem) -> QuotedItem:
    return QuotedItem(
        element=item.key.element,
        variant=item.key.variant,
        description=item.label,
        quantity=item.quantity,
        price=item.price.amount if item.price else None,
        amount=_dollars(item.cents),
        paragraph=item.price.paragraph if item.price else "",
        locked_until=item.price.locked_until if item.price else None,
        why=item.price.why if item.price else "",
    )


def _over_term(timeline: Timeline, state: State, day: date, cycle_day: int) -> Decimal | None:
    """Return the monthly charges from `day` to the end of the term, or None with no term or a missing price."""
    if not state.term:
        return None
    within, cents = Period(day, state.term.ends_on), 0
    try:
        for period in billing_periods(day, state.term.expires_on, cycle_day):
            cents += sum(charge.cents for charge in recurring.recurring(state.account_id, timeline, period, within))
    except NotPriced:
        return None
    return dollars(cents)
