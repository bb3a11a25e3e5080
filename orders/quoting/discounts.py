"""Starting and ending a discount on a service."""

from dataclasses import replace
from datetime import date

from common.periods import FOREVER, add_months
from common.words import listed
from orders.quoting.draft import LineDraft
from orders.quoting.request import DiscountRequest
from orders.timeline.facts import DiscountFact
from tariffs.keys import count
from tariffs.provisions.paying import Discount, GrantedDiscount, TermDiscount


def apply(step: LineDraft) -> None:
    asked = step.line.discount
    if not asked:
        return
    rule = _plan(step, asked.plan, step.work.ordered_on)
    if not rule:
        step.impossible(f"{step.tariff} has no discount plan {asked.plan!r}.")
    running = [each for each in step.timeline.discounts if max(each.starts_on, step.day) < each.ends_on]
    if asked.end:
        if not any(each.plan == rule.code for each in running):
            step.impossible(f"{step.line.service} does not have the {rule.name}.")
        _end(step, rule)
    elif others := [each for each in running if each.plan != rule.code or each.termination_percent]:
        message = f"{step.line.service} has the {others[0].name}, which combines with no other discount."
        step.refuse("not_eligible", message, paragraph=rule.paragraph)
    elif isinstance(rule, GrantedDiscount):
        _grant(step, rule, asked)
    elif isinstance(rule, TermDiscount):
        _commit(step, rule, asked)


def _plan(step: LineDraft, code: str, day: date) -> Discount | None:
    return next((rule for rule in step.tariff.rules(Discount, day) if rule.code == code), None)


def _end(step: LineDraft, rule: Discount) -> None:
    """A granted discount stops at once. A commitment runs out its time and does not renew."""
    cut = [
        replace(each, ends_on=max(each.starts_on, step.day))
        if each.plan == rule.code
        and each.ends_on > step.day
        and (each.starts_on >= step.day or not each.termination_percent)
        else each
        for each in step.timeline.discounts
    ]
    step.timeline = replace(step.timeline, discounts=tuple(cut))


def _grant(step: LineDraft, rule: GrantedDiscount, asked: DiscountRequest) -> None:
    if not asked.percent:
        step.impossible(f"Give the percentage that was approved for the {rule.name}.")
    if not step.work.customer.tags & set(rule.tags):
        step.refuse("not_eligible", rule)
    _end(step, rule)
    ends_on = add_months(step.day, asked.months) if asked.months else FOREVER
    fact = DiscountFact(rule.code, rule.name, rule.paragraph, asked.percent, step.day, ends_on)
    step.timeline = replace(step.timeline, discounts=(*step.timeline.discounts, fact))


def _commit(step: LineDraft, rule: TermDiscount, asked: DiscountRequest) -> None:
    work, months = step.work, asked.months or 0
    switching = rule.switching_percent if work.request.switching_carrier else None
    if rule.closed:
        step.refuse("term_not_offered", rule)
    if months not in rule.percent_by_months:
        step.impossible(f"The {rule.name} runs for {listed(rule.percent_by_months, 'or')} months.", "term_not_offered")
    if asked.renewable and (months != min(rule.percent_by_months) or not rule.renewals):
        step.impossible(f"A {months}-month {rule.name} cannot renew itself.", "term_not_offered")
    if not count(rule.elements, step.state.holding):
        step.refuse(
            "configuration", f"The service has nothing that the {rule.name} applies to.", paragraph=rule.paragraph
        )
    in_good_standing = not (work.customer.in_arrears or work.situation.cut_off_before)
    if not (work.customer.customer_class == "business" and in_good_standing and (switching or asked.competing_offer)):
        message = (
            f"The {rule.name} is for a business that has a competitor's offer or is switching to us, "
            "has nothing past due, and has never been cut off for nonpayment."
        )
        step.refuse("not_eligible", message, paragraph=rule.paragraph)
    percent, facts = switching or rule.percent_by_months[months], []
    for turn in range(1 + (rule.renewals if asked.renewable else 0)):
        start, end = add_months(step.day, months * turn), add_months(step.day, months * (turn + 1))
        if turn and getattr(_plan(step, rule.code, start), "closed", True):
            break
        facts.append(
            DiscountFact(
                rule.code, rule.name, rule.paragraph, percent, start, end, rule.elements, rule.termination_percent
            )
        )
    step.timeline = replace(step.timeline, discounts=(*step.timeline.discounts, *facts))
    step.note(
        f"The {rule.name} is {percent}% for {months} months, renewing itself {len(facts) - 1} times. ({rule.paragraph})"
    )
