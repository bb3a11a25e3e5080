"""The charge for giving up what a term or a discount commits the customer to, and its waivers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.periods import DAY, add_months, months_between
from orders.quoting.draft import LineDraft
from orders.timeline import State
from orders.timeline.charge_basis import MonthsLeft, PresentValue
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.termination import (
    CircumstanceWaiver,
    ReplacementWaiver,
    Speed,
    Termination,
    UsageCommitment,
    Waiver,
)
from tariffs.provisions.usage import VolumeTiers


@dataclass(frozen=True)
class Successor:
    """A service that may be taking this one's place."""

    product: str
    term_months: Fraction | int
    kbps: int | None
    """None if it is not a digital service."""
    named: bool
    site: str | None = None
    holding: Holding | None = None


def committed(step: LineDraft, key: Key, state: State) -> Termination | None:
    """A commitment is read as it stood when the term began."""
    for day in (state.term.starts_on, step.day) if state.term else ():
        for rule in step.tariff.rules(Termination, day):
            if selects(rule.elements, key) and (not rule.only_with or count(rule.only_with, state.holding)):
                return rule
    return None


def bound_state(step: LineDraft, day: date) -> State | None:
    """The service on the eve of `day`, if it has a term that began before that day and runs past it."""
    state = step.timeline.on(day - DAY)
    return state if state and state.term and state.term.ends_on > day else None


def _commitment(step: LineDraft, day: date) -> State | None:
    """A term that another order ends on this same day still binds, or a free restart would be a way out of it."""
    state = step.timeline.on(day - DAY)
    if state and state.term and state.term.cut_short_on == day <= state.term.expires_on:
        return replace(state, term=replace(state.term, cut_short_on=None))
    return bound_state(step, day)


def _liable(step: LineDraft, eve: State, removed: Holding, day: date) -> Iterator[tuple[Key, int]]:
    """Leaves out units that come only on this day, and those for which the day already has a charge."""
    going = {key: quantity for key, quantity in removed.items() if quantity > 0}
    today = step.timeline.on(day) or eve
    charged = [
        (fact.key, fact.recipe.quantity)
        for fact in step.timeline.charges
        if fact.day == day and isinstance(fact.recipe, MonthsLeft) and not fact.recipe.percent_off
    ]
    bound: Counter[str] = Counter()
    for sign, units in ((1, eve.holding.items()), (-1, today.holding.items()), (1, going.items()), (-1, charged)):
        for key, quantity in units:
            bound[key.element] += sign * quantity
    for key, quantity in going.items():
        yield key, min(quantity, bound[key.element])
        bound[key.element] -= quantity


def charge_for(step: LineDraft, removed: Holding, day: date, added: Holding | None = None) -> None:
    """Call this before the timeline changes."""
    state = _commitment(step, day)
    if not state or not state.term:
        return
    for key, quantity in _liable(step, state, removed, day):
        if quantity > 0 and (rule := committed(step, key, state)):
            if waiver := _waiver(step, state, state.term, key, day, added or {}):
                step.note(waiver)
            else:
                recipe = MonthsLeft(quantity, rule.percent, state.term.ends_on)
                step.charge(
                    "termination", key, f"Early termination of {step.tariff.label(key)}", rule.paragraph, recipe, day
                )


def charge_for_discounts(step: LineDraft, removed: Holding, day: date) -> None:
    state = step.timeline.on(day - DAY)
    for discount in state.discounts if state else ():
        for key, quantity in removed.items():
            if quantity > 0 and discount.termination_percent and discount.covers(key) and discount.ends_on > day:
                recipe = MonthsLeft(quantity, discount.termination_percent, discount.ends_on, discount.percent)
                description = f"Early end of the {discount.name} on {step.tariff.label(key)}"
                step.charge("termination", key, description, discount.paragraph, recipe, day)


def charge_for_minimum(step: LineDraft) -> None:
    state = _commitment(step, step.day)
    rule, tiers = step.tariff.rule(UsageCommitment, step.day), step.tariff.rule(VolumeTiers, step.day)
    if not (state and state.term and state.term.minimum_calls and rule and tiers):
        return
    term = state.term
    if term.discount_rate is None:
        step.impossible(f"The contract of {step.line.service} has no discount rate on record.", "not_priced")
    recipe = PresentValue(state.term.minimum_calls, Decimal(term.discount_rate), term.months, term.ends_on)
    step.charge(
        "termination", tiers.tier(recipe.calls), "Early termination of the call minimum", rule.paragraph, recipe
    )


def _speed(tariff: Tariff, holding: Holding, day: date) -> int | None:
    return rule.of(holding) if (rule := tariff.rule(Speed, day)) else None


def _successors(step: LineDraft, state: State, left: Fraction, day: date, added: Holding) -> list[Successor]:
    named = step.line.replaced_by
    found = [Successor(named.product, named.term_months, named.kbps, named=True)] if named and not named.service else []
    for line in step.work.request.lines:
        timeline = step.work.timelines.get(line.service) if line.action == "install" else None
        if timeline and (new := timeline.on(timeline.in_service)):
            kbps = _speed(timeline.tariff, new.holding, day)
            is_named = bool(named and named.service == line.service)
            found.append(Successor(timeline.tariff.code, new.term_months, kbps, is_named, new.site, new.holding))
    if added and step.line.action == "change":  # What is added joins the term, so it has just the months that remain.
        found.append(Successor(step.tariff.code, left, _speed(step.tariff, added, day), named=True))
    return found


def _waiver(step: LineDraft, state: State, term: TermFact, key: Key, day: date, added: Holding) -> Waiver | None:
    left = months_between(day, term.ends_on)
    successors = _successors(step, state, left, day, added)
    for rule in step.tariff.rules(Waiver, step.work.ordered_on):
        if rule.elements and not selects(rule.elements, key):
            continue
        if isinstance(rule, CircumstanceWaiver) and _in_circumstance(step, rule, state, successors, added):
            return rule
        if isinstance(rule, ReplacementWaiver):
            old_enough = add_months(step.timeline.in_service, rule.months_in_service) <= day
            right_term = not rule.months or term.months in rule.months
            if old_enough and right_term and any(_replaces(step, rule, state, each, left) for each in successors):
                return rule
    return None


def _replaces(step: LineDraft, rule: ReplacementWaiver, state: State, new: Successor, left: Fraction) -> bool:
    if new.kbps is None or new.term_months < max(rule.shortest_term, 0 if rule.any_term else left):
        return False
    if rule.product:
        if new.product != rule.product or not (new.named or new.site == state.site):
            return False
    elif not new.named or (new.product == step.tariff.code and rule.speed != "higher"):
        return False
    old = _speed(step.tariff, state.holding, step.day) or 0
    return {"any": True, "at-least-equal": new.kbps >= old, "higher": new.kbps > old}[rule.speed]


def _in_circumstance(
    step: LineDraft, rule: CircumstanceWaiver, state: State, successors: list[Successor], added: Holding
) -> bool:
    match rule.when:
        case "moving":
            return step.line.action == "move"
        case "the-carrier-requires-it":
            return step.line.required_by_carrier
        case "adding-an-element":
            kin = [
                each.holding
                for each in successors
                if each.holding and each.product == step.tariff.code and each.site == state.site
            ]
            is_new = not count(rule.added, state.holding)
            # The waiver is for signing a new contract, not for whatever a change drops in passing.
            signed = (*kin, *([] if step.line.action in ("renew", "change") else [added]))
            return is_new and any(count(rule.added, each) for each in signed)
        case "upgraded-at-the-site":
            return any(_is_upgrade(step, state, each) for each in successors)


def _is_upgrade(step: LineDraft, state: State, new: Successor) -> bool:
    if not (new.holding and new.term_months and new.product == step.tariff.code and new.site == state.site):
        return False
    kept = all(new.holding.get(key, 0) >= held for key, held in state.holding.items() if committed(step, key, state))
    return kept and sum(new.holding.values()) > sum(state.holding.values())
