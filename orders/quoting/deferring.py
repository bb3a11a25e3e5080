"""Turns an order's one-time charges into installments."""

from collections import defaultdict
from dataclasses import replace

from common.words import listed
from orders.charges import one_time
from orders.quoting.draft import LineDraft, OrderDraft
from orders.quoting.installing import CONSTRUCTION
from orders.quoting.quote import Refusal
from orders.timeline.charge_basis import Units
from orders.timeline.facts import ChargeFact, DeferralFact
from tariffs.keys import Key, count
from tariffs.provisions.paying import Deferral


def defer(work: OrderDraft, months: int) -> None:
    ahead: dict[int, list[ChargeFact]] = defaultdict(list)
    fees = set(work.situation.charged_at)
    tried = False
    for line in {line.service: line for line in work.request.lines if line.service in work.timelines}.values():
        step = LineDraft(work, line, work.day)
        timeline, tariff = step.timeline, step.tariff
        new = [fact for fact in timeline.charges if fact.order_id is None and fact.kind == "nonrecurring"]
        if not any(one_time.price(fact, tariff, timeline).cents for fact in new):
            continue
        tried = True
        if not (rule := _allowed(step, months, new)):
            continue
        chosen = [fact for fact in new if not rule.construction_for or fact.key == CONSTRUCTION]
        step.timeline = replace(
            timeline,
            charges=tuple(replace(fact, deferred=True) if fact in chosen else fact for fact in timeline.charges),
            deferrals=(
                *timeline.deferrals,
                DeferralFact(work.day, months, work.customer.cycle_day, tuple(ahead[tariff.id])),
            ),
        )
        ahead[tariff.id] += chosen
        if rule.fee and (occasion := (work.day, step.state.site, rule.fee)) not in fees:
            fees.add(occasion)
            step.charge(
                "nonrecurring", Key.parse(rule.fee), tariff.label(rule.fee), "", Units(step.state.term_months, 1, 0)
            )
    if not tried:
        work.refusals.append(Refusal(code="invalid", message="This order has no one-time charges to defer."))


def _allowed(step: LineDraft, months: int, charges: list[ChargeFact]) -> Deferral | None:
    rule, state = step.tariff.rule(Deferral, step.day), step.timeline.on(step.day)
    instead = "The charges can be paid at once."
    if not rule or not state:
        step.refuse("invalid", f"{step.tariff.name} has no deferred payment.", instead)
        return None
    construction = any(fact.key == CONSTRUCTION for fact in charges) and count(rule.construction_for, state.holding)
    if (rule.new_service_only and step.timeline.id) or (rule.construction_for and not construction):
        step.refuse("invalid", rule, instead)
    elif months not in (lengths := [each for each in rule.months if not rule.within_term or each <= state.term_months]):
        step.refuse("invalid", rule, f"It can be {listed(lengths, 'or')} months." if lengths else instead)
    elif not rule.equal_parts and months not in rule.factors:
        step.refuse(
            "not_priced", f"The annuity factor for {months} months has not been entered.", instead, rule.paragraph
        )
    else:
        return rule
    return None
