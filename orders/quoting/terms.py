"""Starting a term: with a new service, by renewal or by conversion."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from common.periods import DAY
from common.words import long_date
from orders import eligibility
from orders.eligibility import renewal_deadline
from orders.quoting import changing, checks, termination
from orders.quoting.draft import LineDraft
from orders.timeline.charge_basis import Refund, Units
from orders.timeline.facts import TermFact
from tariffs.keys import MONTH_TO_MONTH, Key, selects
from tariffs.provisions.changing import MidTermConversion
from tariffs.provisions.installation import ConversionCredit, FirstUnit
from tariffs.provisions.termination import Termination, UsageCommitment
from tariffs.provisions.terms import RenewalDeadline


def start(step: LineDraft, months: int) -> None:
    """Puts a term of `months`, or none, in place of whatever runs from the step's day."""
    line, earlier = step.line, step.timeline.latest_term(step.day)
    for term in step.timeline.terms:
        if step.day < term.starts_on < term.ends_on:
            step.note(f"This cancels the renewal from {long_date(term.starts_on)} to {long_date(term.expires_on)}.")
    step.timeline = step.timeline.without_terms_from(step.day)
    calls, rate = line.minimum_calls, line.discount_rate
    if months and step.tariff.rule(UsageCommitment, step.day):
        if earlier and calls is None and rate is None:
            calls, rate = earlier.minimum_calls, earlier.discount_rate
        if calls is None or rate is None:
            step.refuse("invalid", f"A term of {step.tariff.name} needs an agreed minimum_calls and discount_rate.")
    elif calls or rate:
        step.refuse("invalid", "Only a term with a usage minimum takes minimum_calls and discount_rate.")
    if months:
        step.timeline = step.timeline.with_term(TermFact(months, step.day, minimum_calls=calls, discount_rate=rate))


def renew(step: LineDraft) -> None:
    timeline, ordered_on, months = step.timeline, step.work.ordered_on, step.line.term_months or 0
    term = timeline.latest_term(max(ordered_on, timeline.in_service))
    if timeline.disconnected_on:
        step.impossible(f"{timeline.code} is disconnected from {long_date(timeline.disconnected_on)}.")
    if not term:
        step.impossible(f"{timeline.code} has no term to renew.", instead=_conversion_instead(step))
    if any(state.term and state.days.start >= term.ends_on for state in timeline.states):
        step.impossible(f"{timeline.code} already has a term to follow this one.")
    if not months:
        step.impossible("A service goes month-to-month by itself when its term ends, so that needs no order.")
    step.day = term.ends_on
    if timeline.tenure_on(step.day).account_id != step.work.customer.id:
        step.impossible(f"{timeline.code} passes to another customer before its term ends.")
    _in_time(step, term)
    _begin(step, "renew", term)


def _in_time(step: LineDraft, term: TermFact) -> None:
    day = step.work.ordered_on
    if day > (deadline := renewal_deadline(step.timeline, term, day)):
        rule = step.tariff.rule(RenewalDeadline, day)
        message = f"The last day to renew was {long_date(deadline)}. {rule.sentence(step.tariff) if rule else ''}"
        step.refuse("renewal_too_late", message.strip(), _conversion_instead(step), rule.paragraph if rule else "")


def _conversion_instead(step: LineDraft) -> str:
    work = step.work
    closed = eligibility.closures(step.tariff, "convert", work.customer, work.ordered_on)
    is_open = not closed and eligibility.open_terms(step.tariff, "convert", work.ordered_on, step.timeline)
    return "A month-to-month service can be converted to a new term." if is_open else ""


def convert(step: LineDraft) -> None:
    months, timeline = step.line.term_months or 0, step.timeline
    checks.is_the_latest_order(step)
    state, alteration = termination.bound_state(step, step.day), changing.read(step)
    old = state.term if state else None
    if not months and not old:
        step.impossible(f"{timeline.code} is already month-to-month.")
    if state and old:
        _leave_term(step, old, months, alteration)
    elif step.state.term:
        step.impossible(f"{timeline.code} already starts a term on {long_date(step.day)}.")
    elif (ending := timeline.latest_term(step.day)) and step.work.ordered_on < ending.ends_on == step.day:
        _in_time(step, ending)  # Ordered ahead to follow on without a gap, it is a renewal by another name.
    elif not ending:
        _credit_installation(step, months)
    _begin(step, "convert", old)


def _leave_term(step: LineDraft, old: TermFact, months: int, alteration: changing.Alteration) -> None:
    rule = step.tariff.rule(MidTermConversion, step.work.ordered_on)
    instead = f"The term can run out on {long_date(old.expires_on)}."
    if not rule:
        step.refuse("term_not_offered", f"A term of {step.tariff.name} cannot be changed while it runs.", instead)
    elif rule.cost != "termination":
        if months <= (old.months if rule.cost == "free-to-a-longer-term" else 0):
            step.refuse("term_not_offered", rule, instead)
        changing.give_up(step, alteration)
    elif _committed(step, alteration.added.keys() & alteration.swapped) and months >= old.months:
        changing.give_up(step, alteration)
    else:
        termination.charge_for(step, step.state.holding, step.day, alteration.added)


def _committed(step: LineDraft, keys: Iterable[Key]) -> list[Key]:
    """Tells a change of payment option from a mere change of package, which touches nothing committed."""
    rules = step.tariff.rules(Termination, step.day)
    return [key for key in keys if any(selects(rule.elements, key) for rule in rules)]


def _begin(step: LineDraft, action: str, old: TermFact | None) -> None:
    months = step.line.term_months or 0
    start(step, months)
    alteration = changing.read(step)
    checks.is_open(step, action, alteration.added, step.state.holding)
    changing.apply(step, alteration)
    if months:
        ordered = step.timeline.items[len(step.work.situation.timelines[step.line.service].items) :]
        options = _committed(step, (fact.key for fact in ordered if fact.plan_change and fact.quantity))
        checks.term_is_offered(step, action, months, options if not old or months >= old.months else ())
    checks.is_workable(step, step.day)
    checks.is_priced(step, step.day)


def _credit_installation(step: LineDraft, months: int) -> None:
    rule = step.tariff.rule(ConversionCredit, step.work.ordered_on)
    if rule and months == rule.months and step.day <= step.timeline.in_service + rule.days * DAY:
        # Once for each unit that goes on the term, however often it was installed.
        left = Counter(step.state.holding)
        for key, day, paid in sorted(_installations(step), key=lambda each: each[1]):
            first = min(paid.first, left[key])
            kept = replace(paid, first=first, further=min(paid.further, left[key] - first))
            if units := kept.first + kept.further:
                left[key] -= units
                description = f"Installation credit for {step.tariff.label(key)}"
                step.charge("credit", key, description, rule.paragraph, Refund(kept, day, months))


def _installations(step: LineDraft) -> Iterator[tuple[Key, date, Units]]:
    timeline = step.timeline
    for fact in timeline.charges:
        if isinstance(fact.recipe, Units) and fact.recipe.term_months == MONTH_TO_MONTH and not fact.recipe.if_priced:
            yield fact.key, fact.day, fact.recipe
    if not any(fact.day == timeline.in_service for fact in timeline.charges):
        # An imported service paid in the old system, as one order of its own.
        rule = step.tariff.rule(FirstUnit, timeline.in_service)
        held = timeline.states[0].holding
        pooled = (
            [key for group in (rule.leading, rule.following) for key in held if selects(group, key)] if rule else []
        )
        for key, quantity in held.items():
            first = int(key not in pooled[1:])
            yield key, timeline.in_service, Units(MONTH_TO_MONTH, first, quantity - first, if_priced=True)
