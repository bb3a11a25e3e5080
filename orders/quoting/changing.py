"""Changing what a service holds, alone or along with its term or site."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

from common.periods import billing_period
from orders.quoting import checks, discounts, installing, items, termination
from orders.quoting.draft import LineDraft
from orders.timeline.facts import ItemFact
from tariffs.keys import Holding, Key, selects
from tariffs.provisions.changing import PlanChange


@dataclass(frozen=True)
class Alteration:
    """How many more, or fewer, of each item there are to be. A change of plan waits for the next period."""

    now: dict[Key, int]
    swapped: dict[Key, int]
    swap_day: date
    plan: PlanChange | None
    asked: items.Asked

    @property
    def added(self) -> dict[Key, int]:
        return {key: change for key, change in (self.now | self.swapped).items() if change > 0}

    @property
    def net_of_swap(self) -> dict[Key, int]:
        """Units that a swap of variants gains or loses in passing. They are installed or terminated as usual."""
        net = {}
        for element in dict.fromkeys(key.element for key in self.swapped):
            changes = {key: change for key, change in self.swapped.items() if key.element == element}
            is_plan = self.plan and any(selects(self.plan.also_between_elements, key) for key in changes)
            if (len(changes) > 1 or not is_plan) and (total := sum(changes.values())):
                net[next(key for key, change in changes.items() if change * total > 0)] = total
        return net


def change(step: LineDraft) -> None:
    alteration = read(step)
    if not (
        alteration.now
        or alteration.swapped
        or alteration.asked.work
        or step.line.discount
        or step.line.routing
        or step.line.refresh_zips
        or step.line.special_construction
    ):
        step.impossible(f"This changes nothing on {step.line.service}.")
    give_up(step, alteration)
    apply(step, alteration)
    discounts.apply(step)
    installing.extras(step)


def read(step: LineDraft) -> Alteration:
    asked = items.read(step)
    swap_day = step.day if step.line.action == "renew" else billing_period(step.day, step.work.customer.cycle_day).end
    now = _differences(step.state.holding, asked.holding)
    # Measured against next period's plan, so that a second change of mind replaces the first.
    ahead = _differences((step.timeline.on(swap_day) or step.state).holding, asked.holding)
    for rule in step.tariff.rules(PlanChange, step.work.ordered_on):
        swapped = {key: change for key, change in ahead.items() if selects(rule.elements, key)}
        if _is_swap(rule, swapped):
            if any(selects(rule.never_to if change > 0 else rule.never_from, key) for key, change in swapped.items()):
                step.refuse("configuration", rule)
            others = {key: change for key, change in now.items() if not selects(rule.elements, key)}
            # What is only added or dropped need not wait, so long as the present plan works with it.
            apart = {key: now[key] for key in _outside_the_swap(rule, swapped) if key in now}
            interim = {**step.state.holding, **{key: asked.holding[key] for key in others | apart}}
            interim = {key: quantity for key, quantity in interim.items() if quantity}
            if apart and not step.tariff.unmet(interim, step.state.term_months, step.work.ordered_on):
                others, swapped = others | apart, {key: swapped[key] for key in swapped if key not in apart}
            return Alteration(others, swapped, swap_day, rule, asked)
    return Alteration(now, {}, swap_day, None, asked)


def _outside_the_swap(rule: PlanChange, changes: dict[Key, int]) -> list[Key]:
    variants = Counter(key.element for key in changes)
    return [key for key in changes if variants[key.element] == 1 and not selects(rule.also_between_elements, key)]


def _differences(held: Holding, wanted: Holding) -> dict[Key, int]:
    return {key: quantity - held.get(key, 0) for key, quantity in wanted.items() if quantity != held.get(key, 0)}


def _is_swap(rule: PlanChange, changes: dict[Key, int]) -> bool:
    return any(
        gone.element == new.element
        or selects(rule.also_between_elements, gone)
        or selects(rule.also_between_elements, new)
        for gone, fewer in changes.items()
        for new, more in changes.items()
        if fewer < 0 < more
    )


def give_up(step: LineDraft, alteration: Alteration) -> None:
    """Charge for what goes. Call this while the old term still stands."""
    for changes, day in ((alteration.now, step.day), (alteration.net_of_swap, alteration.swap_day)):
        removed = {key: -change for key, change in changes.items()}
        termination.charge_for(step, removed, day, alteration.added)
        termination.charge_for_discounts(step, removed, day)


def apply(step: LineDraft, alteration: Alteration, *, restarts: bool = False) -> None:
    wanted, held = alteration.asked.holding, step.state.holding
    if not (alteration.now or alteration.swapped or alteration.asked.work):
        return
    _nothing_in_the_way(step, alteration)
    checks.is_open(step, "change", [*alteration.added, *alteration.asked.work], held)
    if alteration.added:
        checks.is_eligible(step, alteration.added)

    swap = [ItemFact(alteration.swap_day, key, wanted[key], plan_change=True) for key in alteration.swapped]
    interim = {
        key: quantity for key, quantity in {**held, **{key: wanted[key] for key in alteration.now}}.items() if quantity
    }
    # What works only under the new plan waits for it.
    waits = swap and step.tariff.unmet(interim, step.state.term_months, step.work.ordered_on)
    day = alteration.swap_day if waits else step.day
    facts = [*(ItemFact(day, key, wanted[key]) for key in alteration.now), *swap]
    step.timeline = replace(step.timeline, items=(*step.timeline.items, *facts))

    checks.is_workable(step, step.day)
    checks.is_priced(step, day, [key for key, change in alteration.now.items() if change > 0])
    checks.is_priced(step, alteration.swap_day, [key for key, change in alteration.swapped.items() if change > 0])
    if step.line.action != "move":
        installing.install(step, alteration.now | alteration.net_of_swap)
    installing.requested_work(step, alteration.asked.work)
    installing.order_charges(step, "change", alteration.now | alteration.swapped)
    if plan := alteration.plan:
        step.settles_on(alteration.swap_day)
        step.note(f"The new plan starts with the next billing period. ({plan.paragraph})")
        lines = [line for line in step.work.request.lines if line.service == step.line.service]
        if plan.charge and not (restarts or any(line.action in ("renew", "convert") for line in lines)):
            installing.add_charge(step, Key.parse(plan.charge))


def _nothing_in_the_way(step: LineDraft, alteration: Alteration) -> None:
    timeline = step.timeline
    later = [fact.day for fact in timeline.items if fact.key in alteration.now]
    later += [fact.day for fact in timeline.items if fact.key in alteration.swapped and not fact.plan_change]
    if any(termination.committed(step, key, step.state) for key in alteration.now | alteration.swapped):
        later += [
            term.cut_short_on for term in timeline.terms if term.cut_short_on and term.cut_short_on > term.starts_on
        ]
    later += [fact.day for fact in timeline.tenures if alteration.added or fact.account_id != step.work.customer.id]
    later += [fact.day for fact in timeline.charges if fact.key in alteration.now and fact.kind == "nonrecurring"]
    later += [alteration.swap_day] if alteration.swapped and not timeline.on(alteration.swap_day) else []
    checks.nothing_later(step, later)
