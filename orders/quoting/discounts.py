"""Reads a line's request to start or end a discount."""

from dataclasses import replace
from datetime import date

from common.periods import FOREVER, add_months
from common.words import listed
from orders.quoting.draft import LineDraft
from orders.quoting.request import DiscountRequest
from orders.timeline.facts import DiscountFact
from tariffs.provisions.paying import Discount, GrantedDiscount, TermDiscount


def read(draft: LineDraft) -> None:
    """Put the discount that the line asks for, or its end, on the line's booking."""
    asked = draft.line.discount
    if not asked:
        return
    rule = _plan(draft, asked.plan, draft.order.ordered_on)
    if not rule:
        draft.impossible(f"{draft.tariff} has no discount plan {asked.plan!r}.")
    if asked.end:
        draft.booking = replace(draft.booking, ends_discount=rule.code)
    elif isinstance(rule, GrantedDiscount):  # It takes the place of any earlier grant.
        draft.booking = replace(draft.booking, ends_discount=rule.code, discounts=(_granted(draft, rule, asked),))
    elif isinstance(rule, TermDiscount):
        _check_commitment(draft, rule, asked)
        draft.booking = replace(draft.booking, discounts=_committed(draft, rule, asked))


def _plan(draft: LineDraft, code: str, day: date) -> Discount | None:
    return next((rule for rule in draft.tariff.rules(Discount, day) if rule.code == code), None)


def _granted(draft: LineDraft, rule: GrantedDiscount, asked: DiscountRequest) -> DiscountFact:
    if not asked.percent:
        draft.impossible(f"Give the percentage that was approved for the {rule.name}.")
    if not draft.order.customer.tags & set(rule.tags):
        draft.refuse("not_eligible", rule)
    ends_on = add_months(draft.day, asked.months) if asked.months else FOREVER
    return DiscountFact(
        rule.code, rule.name, rule.paragraph, percent=asked.percent, starts_on=draft.day, ends_on=ends_on
    )


def _check_commitment(draft: LineDraft, rule: TermDiscount, asked: DiscountRequest) -> None:
    order = draft.order
    if rule.closed:
        draft.refuse("term_not_offered", rule)
    if asked.months not in rule.percent_by_months:
        draft.impossible(f"The {rule.name} runs for {listed(rule.percent_by_months, 'or')} months.", "term_not_offered")
    if asked.renewable and (asked.months != min(rule.percent_by_months) or not rule.renewals):
        draft.impossible(f"A {asked.months}-month {rule.name} cannot renew itself.", "term_not_offered")
    in_good_standing = not (order.customer.in_arrears or order.context.cut_off_before)
    has_reason = asked.competing_offer or (rule.switching_percent and order.request.switching_carrier)
    if not (order.customer.customer_class == "business" and in_good_standing and has_reason):
        message = (
            f"The {rule.name} is for a business that has a competitor's offer or is switching to us, "
            "has nothing past due, and has never been cut off for nonpayment."
        )
        draft.refuse("not_eligible", message, paragraph=rule.paragraph)


def _committed(draft: LineDraft, rule: TermDiscount, asked: DiscountRequest) -> tuple[DiscountFact, ...]:
    """Return the commitment and each of its renewals, for as long as the plan is known to stay open."""
    months = asked.months or 0
    percent = rule.percent_by_months[months]
    if rule.switching_percent and draft.order.request.switching_carrier:
        percent = rule.switching_percent
    turns: list[DiscountFact] = []
    for turn in range(1 + (rule.renewals if asked.renewable else 0)):
        starts_on = add_months(draft.day, months * turn)
        plan_then = _plan(draft, rule.code, starts_on)
        if turn and (not isinstance(plan_then, TermDiscount) or plan_then.closed):
            break
        turns.append(
            DiscountFact(
                plan=rule.code,
                name=rule.name,
                paragraph=rule.paragraph,
                percent=percent,
                starts_on=starts_on,
                ends_on=add_months(draft.day, months * (turn + 1)),
                elements=rule.elements,
                termination_percent=rule.termination_percent,
            )
        )
    renewals = f"renewing itself {len(turns) - 1} times"
    draft.note(rule.cited(f"The {rule.name} is {percent}% for {months} months, {renewals}."))
    return tuple(turns)
