"""A line that carries a routing plan. Its quantities and charges follow from how that differs from the last."""

from collections.abc import Callable

from orders.quoting import checks, installing
from orders.quoting.draft import Impossible, LineDraft, Routed
from orders.quoting.request import ItemRequest
from orders.routing import charging, checking
from orders.routing.plan import Plan
from tariffs.keys import Key
from tariffs.provisions.routing import Routing


def take(step: LineDraft, action: Callable[[LineDraft], None]) -> None:
    """Carries out a line's action, with whatever its plan adds."""
    line, situation = step.line, step.work.situation
    routed = situation.routing.get(line.service, Routed())
    tariff = situation.catalog.tariffs.get(line.offering or "") if line.action == "install" else step.tariff
    rule = tariff and tariff.rule(Routing, step.work.ordered_on)
    if not rule:
        if tariff and (line.routing or line.refresh_zips):
            step.impossible(f"{tariff.name} has no routing plans.")
        return action(step)
    derived = {key.element for key in charging.plan_elements(rule)}
    if (line.routing or routed.since) and any(item.element in derived for item in line.items):
        step.refuse("configuration", "Trade areas and routing options follow the routing plan. Change the plan.")
        raise Impossible
    if line.routing:
        return _with_plan(step, action, line.routing, routed, rule)
    action(step)
    return _refresh(step, rule, step.state.holding.get(Key.parse(rule.trade_area), 0)) if line.refresh_zips else None


def _with_plan(step: LineDraft, action: Callable[[LineDraft], None], plan: Plan, routed: Routed, rule: Routing) -> None:
    line, work, old = step.line, step.work, routed.plan
    if problems := checking.problems(plan, rule, routed.own_numbers):
        for problem in problems:
            step.refuse("configuration", problem, paragraph=rule.paragraph)
        raise Impossible
    if plan == old and not (line.items or line.refresh_zips):
        step.impossible(f"This is the plan that {line.service} already has.")
    checks.nothing_later(step, [routed.since])
    held, wanted = {} if line.action == "install" else step.state.holding, charging.quantities(plan, rule)
    items = (ItemRequest(element=key.element, variant=key.variant, quantity=count) for key, count in wanted.items())
    step.line, earlier = line.model_copy(update={"items": (*line.items, *items)}), len(work.installs)
    action(step)

    # Setting up an option costs the same whether or not another is given up, and the plan alone decides a reload.
    reload, charges = Key.parse(rule.reload), charging.work(old, plan, rule)
    if old:
        work.installs[earlier:] = [each for each in work.installs[earlier:] if each.key not in wanted]
        installing.install(step, charging.established(old, plan, rule))
    elif line.action != "install":
        charges[reload] = 1
    work.installs[earlier:] = [each for each in work.installs[earlier:] if each.key != reload]
    if any(each.key == reload for each in work.installs):
        charges.pop(reload, None)
    installing.install(step, charges)
    if line.refresh_zips:
        _refresh(step, rule, len(old.areas) if old else held.get(Key.parse(rule.trade_area), 0))
    step.note(f"The plan routes {plan.zip_count:,} ZIP codes, and starts once we have set up the switch.")


def _refresh(step: LineDraft, rule: Routing, areas: int) -> None:
    installing.install(step, {Key.parse(rule.refresh): areas})
