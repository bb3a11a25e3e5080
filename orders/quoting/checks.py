"""The refusals that several actions share."""

from collections.abc import Collection
from datetime import date

from common.words import listed, long_date
from orders import eligibility
from orders.eligibility import Customer
from orders.pricing import NotPriced, find_price
from orders.quoting.draft import LineDraft
from tariffs.keys import Holding, Key, selects, term_name
from tariffs.provisions.availability import NoFiber
from tariffs.provisions.base import term_names
from tariffs.provisions.configuration import NeedsTerm
from tariffs.provisions.terms import Terms


def is_open(step: LineDraft, action: str, keys: Collection[Key] = (), held: Holding | None = None) -> None:
    work = step.work
    for rule in eligibility.closures(step.tariff, action, work.customer, work.ordered_on, keys, held):
        if rule.elements:
            instead = "The same order without it."
        elif action == "install":
            others = eligibility.open_offerings(work.situation.catalog, work.customer, work.ordered_on)
            near = [tariff.name for tariff in others if tariff.state == step.tariff.state]
            instead = f"Still open in the same state: {listed(near)}." if near else ""
        else:
            instead = "The service can stay as it is, give up items, pass to another customer or be disconnected."
        step.refuse("closed", rule, instead)


def is_eligible(step: LineDraft, keys: Collection[Key], customer: Customer | None = None) -> None:
    for rule in eligibility.ineligibility(step.tariff, customer or step.work.customer, step.work.ordered_on, keys):
        step.refuse("not_eligible", rule, "The same at the ordinary prices." if rule.elements else "")


def site_is_served(step: LineDraft) -> None:
    site = step.line.site
    assert site
    fiber = site.name in step.work.situation.fiber_sites if site.fiber is None else site.fiber
    if fiber and (rule := step.tariff.rule(NoFiber, step.work.ordered_on)):
        step.refuse("not_eligible", rule)


def term_is_offered(step: LineDraft, action: str, months: int, changing_to: Collection[Key] = ()) -> None:
    tariff, day = step.tariff, step.work.ordered_on
    choices = tuple(eligibility.open_terms(tariff, action, day, step.timeline))
    instead = f"It is offered on {term_names(choices, 'or')}." if choices else ""
    if months not in tariff.terms(day):
        paragraph = rule.paragraph if (rule := tariff.rule(Terms, day)) else ""
        step.refuse("term_not_offered", f"{tariff.name} has no {term_name(months)} price.", instead, paragraph)
    for closure in eligibility.term_closures(tariff, action, months, day, step.timeline):
        if not any(selects(closure.except_on_change_to, key) for key in changing_to):
            step.refuse("term_not_offered", closure, instead)


def is_workable(step: LineDraft, since: date) -> None:
    for state in step.timeline.states:
        if state.days.end > since:
            for rule in step.tariff.unmet(state.holding, state.term_months, step.work.ordered_on):
                step.refuse("configuration", rule)


def is_priced(step: LineDraft, day: date, keys: Collection[Key] | None = None) -> None:
    """For the keys that an order adds, or for all of them when the term changes."""
    tariff, state = step.tariff, step.timeline.on(day)
    if not state or state.term_months not in tariff.terms(day):
        return
    for key in state.holding if keys is None else keys:
        rate = tariff.rate(key, state.term_months, day)
        if rate and rate.monthly is not None and find_price(tariff, state, key, day):
            continue
        terms = tuple(row.term for row in tariff.sheet(day) if row.item == key and row.term is not None)
        if not rate and terms:
            if not any(selects(rule.elements, key) for rule in tariff.rules(NeedsTerm, day)):
                message = f"{tariff.label(key)} has no {term_name(state.term_months)} price."
                step.refuse("term_not_offered", message, f"It is priced for {term_names(terms)}.")
        elif not rate and any(tariff.rate(key, state.term_months, each) for each in tariff.change_days if each < day):
            step.refuse("closed", f"{tariff.label(key)} has been withdrawn.")
        else:
            error = NotPriced(tariff, key, state.term_months, day)
            step.refuse("not_priced", str(error), "Tariff staff can publish one.", rate.paragraph if rate else "")


def nothing_later(step: LineDraft, days: Collection[date | None]) -> None:
    """Facts that were worked out on the old state would be wrong if an order slipped in before them."""
    if later := [day for day in days if day and day > step.day]:
        when = long_date(max(later))
        step.impossible(f"{step.line.service} has an order that takes effect on {when}, so this cannot come before it.")


def is_the_latest_order(step: LineDraft) -> None:
    timeline = step.timeline
    days = [fact.day for fact in timeline.items if not fact.plan_change]
    days += [fact.day for fact in timeline.tenures] + [fact.day for fact in timeline.charges]
    nothing_later(step, [timeline.disconnected_on, *days])
