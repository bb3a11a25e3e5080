"""Reads a line's routing plan. Its quantities, and the work that it needs, follow from how it differs from the last."""

from dataclasses import replace

from common.words import counted, long_date
from orders.quoting.draft import Impossible, LineDraft, Routed
from orders.routing import charging, checking
from orders.routing.plan import Plan
from tariffs.keys import Holding, Key
from tariffs.provisions.routing import Routing


def read(draft: LineDraft) -> None:
    """Add what the line's plan, or its refresh of ZIP codes, asks for to the line's booking and work."""
    line = draft.line
    routed = draft.order.context.routing.get(draft.code, Routed())
    rule = draft.tariff.rule(Routing, draft.order.ordered_on)
    if not rule:
        if line.routing or line.refresh_zips:
            draft.impossible(f"{draft.tariff.name} has no routing plans.")
        return
    if (line.routing or routed.since) and draft.booking.quantities.keys() & charging.plan_elements(rule):
        draft.refuse("configuration", "Trade areas and routing options follow the routing plan. Change the plan.")
        raise Impossible
    state = draft.before.on(draft.day)
    held = state.holding if state else {}
    if line.routing:
        _check_plan(draft, line.routing, routed, rule)
        _read_plan(draft, line.routing, routed.plan, rule, held=held)
    if line.refresh_zips:
        draft.work[Key.parse(rule.refresh)] = {**held, **draft.booking.quantities}.get(Key.parse(rule.trade_area), 0)


def _check_plan(draft: LineDraft, plan: Plan, routed: Routed, rule: Routing) -> None:
    if problems := checking.problems(plan, rule, routed.own_numbers):
        for problem in problems:
            draft.refuse("configuration", problem, paragraph=rule.paragraph)
        raise Impossible
    if plan == routed.plan and not (draft.line.items or draft.line.refresh_zips):
        draft.impossible(f"This is the plan that {draft.code} already has.")
    # A plan is whole, so the later one would undo this one's changes, and its own were priced from the plan before.
    accepted = (draft.order.context.accepted or {}).get(draft.code, ())
    if routed.since and routed.since > min([draft.day, *(booking.day for booking in accepted)]):
        draft.impossible(
            f"{draft.code} has a plan that starts on {long_date(routed.since)}, and plans cannot pass one another."
        )


def _read_plan(draft: LineDraft, plan: Plan, old: Plan | None, rule: Routing, *, held: Holding) -> None:
    wanted = charging.quantities(plan, rule)
    draft.booking = replace(draft.booking, quantities={**draft.booking.quantities, **wanted})
    work = charging.work(old, plan, rule)
    if old:
        # Setting up an option costs the same whether or not another is given up. Installation covers only the rise.
        for key, set_up in charging.established(old, plan, rule).items():
            work[key] = set_up - max(wanted[key] - held.get(key, 0), 0)
    elif draft.line.action != "install":
        work[Key.parse(rule.reload)] = 1
    for key, quantity in work.items():
        if quantity > 0:
            draft.work[key] = max(quantity, draft.work.get(key, 0))
    draft.note(f"The plan routes {counted(plan.zip_count, 'ZIP code')}, and starts once we have set up the switch.")
