"""Turns an order's one-time charges into installments."""

from collections import defaultdict
from dataclasses import replace

from common.words import listed
from orders.charges import one_time
from orders.charges.derived import one_time_facts
from orders.quoting import fees, rebooking
from orders.quoting.draft import LineDraft, OrderDraft
from orders.timeline.charge_basis import Units
from orders.timeline.facts import ChargeFact, DeferralFact
from tariffs.keys import Key, count
from tariffs.provisions.paying import Deferral


def defer(order: OrderDraft) -> None:
    """Defer the charges of each service that has any, if the order asks for that."""
    months = order.request.defer_months
    if not (months and order.lines):
        return
    charged = [code for code in order.codes() if any(_amounts(order.lines_of(code)[0]).values())]
    if not charged:
        order.refuse("", "invalid", "This order has no one-time charges to defer.")
    ahead: dict[int, list[ChargeFact]] = defaultdict(list)  # By offering.
    fees_charged = set(order.context.charged_at)
    for code in charged:
        line = order.lines_of(code)[0]
        rule = _rule(line, months)
        if not rule:
            continue
        chosen = [fact for fact in _amounts(line) if not rule.construction_for or fact.key == fees.CONSTRUCTION]
        _mark_deferred(line, chosen, derived_too=not rule.construction_for)
        earlier = tuple(ahead[line.tariff.id])
        deferral = DeferralFact(order.day, months, order.customer.cycle_day, earlier, order_id=order.context.order_id)
        rebooking.add_facts(order, code, deferrals=[deferral])
        ahead[line.tariff.id] += chosen
        state = line.after.on(order.day)
        if state and rule.fee and (order.day, state.site, rule.fee) not in fees_charged:
            fees_charged.add((order.day, state.site, rule.fee))
            fees.add_fee(line, Key.parse(rule.fee), Units(state.term_months, first=1, further=0))
    rebooking.replay_again(order)


def _amounts(line: LineDraft) -> dict[ChargeFact, int]:
    """Return the order's installation charges and fees for the line's service, with their cents."""
    facts = [fact for fact in one_time_facts(line.after) if fact.order_id == line.booking.order_id]
    return {fact: one_time.price(fact, line.tariff, line.after).cents for fact in facts if fact.kind == "nonrecurring"}


def _mark_deferred(line: LineDraft, chosen: list[ChargeFact], *, derived_too: bool) -> None:
    subjects = {(fact.order_id, fact.key) for fact in chosen}
    charges = list(line.after.charges)
    for index, fee in enumerate(charges):
        if (fee.order_id, fee.key) in subjects:
            charges[index] = replace(fee, deferred=True)
    line.order.after[line.code] = replace(line.after, charges=tuple(charges))
    for sibling in line.order.lines_of(line.code):
        sibling.booking = replace(sibling.booking, deferred=derived_too)


def _rule(line: LineDraft, months: int) -> Deferral | None:
    """Return the provision under which the service's charges are deferred, or refuse the order."""
    day = line.order.day
    rule, state = line.tariff.rule(Deferral, day), line.after.on(day)
    instead = "The charges can be paid at once."
    if not rule or not state:
        line.refuse("invalid", f"{line.tariff.name} has no deferred payment.", instead)
        return None
    is_built = any(fact.key == fees.CONSTRUCTION for fact in _amounts(line)) and count(
        rule.construction_for, state.holding
    )
    lengths = [length for length in rule.months if not rule.within_term or length <= state.term_months]
    if (rule.new_service_only and line.line.action != "install") or (rule.construction_for and not is_built):
        line.refuse("invalid", rule, instead)
    elif months not in lengths:
        line.refuse("invalid", rule, f"It can be {listed(lengths, 'or')} months." if lengths else instead)
    elif not rule.equal_parts and months not in rule.factors:
        message = f"The annuity factor for {months} months has not been entered."
        line.refuse("not_priced", message, instead, rule.paragraph)
    else:
        return rule
    return None
