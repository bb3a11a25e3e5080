"""Installing, moving, transferring, disconnecting, suspending, restoring and paying off."""

from dataclasses import replace

from common.periods import DAY
from common.words import long_date
from orders.charges.installments import schedule
from orders.quoting import changing, checks, discounts, installing, items, termination, terms
from orders.quoting.draft import LineDraft
from orders.timeline import Timeline
from orders.timeline.facts import ItemFact, SuspensionFact, TenureFact
from tariffs.catalog import UnknownCode
from tariffs.keys import selects
from tariffs.provisions.changing import Move, Suspension, Transfer
from tariffs.provisions.paying import Deferral


def install(step: LineDraft) -> None:
    line, work, day = step.line, step.work, step.day
    assert line.offering is not None
    assert line.site
    if line.service in work.timelines or line.service in work.situation.timelines:
        step.impossible(f"The service code {line.service} is taken.")
    try:
        tariff = work.situation.catalog[line.offering]
    except UnknownCode as error:
        step.impossible(str(error))
    step.timeline = Timeline(
        0, line.service, tariff, day, day, None, (TenureFact(day, work.customer.id, line.site.name),)
    )
    holding = {key: quantity for key, quantity in items.read(step).holding.items() if quantity}
    if not holding:
        step.impossible(f"{line.service} has no items.")
    step.timeline = replace(step.timeline, items=tuple(ItemFact(day, *item) for item in holding.items()))

    checks.is_open(step, "install", holding)
    checks.is_eligible(step, holding)
    checks.site_is_served(step)
    checks.term_is_offered(step, "install", line.term_months or 0)
    terms.start(step, line.term_months or 0)
    checks.is_workable(step, day)
    checks.is_priced(step, day)
    discounts.apply(step)
    installing.install(step, holding)
    installing.order_charges(step, "install", holding)
    installing.extras(step)


def move(step: LineDraft) -> None:
    line, state, site = step.line, step.state, step.line.site
    assert site
    checks.is_the_latest_order(step)
    if site.name == state.site:
        step.impossible(f"{line.service} is already at {site.name}.")
    rule = _move_rule(step)
    alteration = changing.read(step)
    kept = {key: quantity for key, quantity in {**state.holding, **alteration.asked.holding}.items() if quantity}
    checks.is_open(step, "move", kept)
    checks.site_is_served(step)

    moves = [each for each in step.work.request.lines if each.action == "move" and each.service in step.work.timelines]
    several = rule.one_at_a_time and sum(step.work.timelines[each.service].tariff is step.tariff for each in moves) > 1
    months = state.term_months if line.term_months is None else line.term_months
    restarts = months != state.term_months or bool(months and (rule.new_term or several))
    if several or _ends_the_term(rule, state.term_months, months):
        termination.charge_for(step, state.holding, step.day)
    else:
        changing.give_up(step, alteration)
    if restarts:
        checks.term_is_offered(step, "install", months)
        if months and months != state.term_months and not rule.new_term:
            checks.term_is_offered(step, "convert", months)
        terms.start(step, months)
        checks.is_priced(step, step.day)
    step.timeline = replace(
        step.timeline, tenures=(*step.timeline.tenures, TenureFact(step.day, state.account_id, site.name))
    )
    changing.apply(step, changing.read(step), restarts=restarts)

    moved = {
        key: quantity
        for key, quantity in kept.items()
        if rule.installation and (not rule.elements or selects(rule.elements, key))
    }
    installing.install(step, moved, rule.priced_as_months)
    installing.install(step, {key: more for key, more in alteration.now.items() if key not in moved})
    if rule.installation and not rule.elements:
        installing.order_charges(step, "install", moved)
    installing.order_charges(step, "move")
    installing.extras(step)
    if rule.deferred_charges_fall_due:
        _settle(step)
    if rule.code:
        step.note(rule)


def _ends_the_term(rule: Move, had: int, months: int) -> bool:
    if rule.termination == "never":  # The waiver is for a customer who stays on a term.
        return months < (had if rule.new_term else min(had, 1))
    return rule.termination == "always" or months != had


def _move_rule(step: LineDraft) -> Move:
    rules, same = step.tariff.rules(Move, step.work.ordered_on), step.line.same_office
    if same is None and any(rule.office != "any" for rule in rules):
        step.impossible("Say whether the new site has the same serving office (same_office): the charges depend on it.")
    return next((rule for rule in rules if rule.office in ("any", "same" if same else "other")), Move())


def transfer(step: LineDraft) -> None:
    buyer, state = step.work.situation.customers.get(step.line.to_account or ""), step.state
    if not buyer:
        step.impossible(f"There is no account {step.line.to_account}.")
    if buyer.id == state.account_id:
        step.impossible(f"{step.line.service} already belongs to {step.line.to_account}.")
    checks.is_the_latest_order(step)
    checks.is_eligible(step, state.holding, buyer)
    step.timeline = replace(step.timeline, tenures=(*step.timeline.tenures, TenureFact(step.day, buyer.id, state.site)))
    installing.order_charges(step, "transfer")
    if rule := step.tariff.rule(Transfer, step.day):
        step.note(rule)


def disconnect(step: LineDraft) -> None:
    timeline = step.timeline
    if timeline.disconnected_on:
        step.note(f"This takes the place of the disconnect on {long_date(timeline.disconnected_on)}.")
    if step.day == timeline.in_service:
        step.impossible(f"{timeline.code} starts on {long_date(step.day)}, so it can be disconnected only after that.")
    checks.nothing_later(step, [fact.day for fact in timeline.tenures if fact.account_id != step.work.customer.id])
    # An order that ended the term later on is void now, so the term is reckoned to its full length.
    terms_then = (
        replace(term, cut_short_on=None) if term.starts_on < step.day < term.ends_on else term
        for term in timeline.terms
    )
    step.timeline = replace(timeline, terms=tuple(terms_then))
    termination.charge_for(step, step.state.holding, step.day)
    termination.charge_for_discounts(step, step.state.holding, step.day)
    termination.charge_for_minimum(step)
    step.timeline = replace(step.timeline.without_terms_from(step.day), disconnected_on=step.day)


def suspend(step: LineDraft) -> None:
    timeline = step.timeline
    if step.line.requested_by_customer or not step.work.situation.by_staff:
        step.refuse("not_eligible", step.tariff.rule(Suspension, step.work.ordered_on) or Suspension())
    if timeline.suspension_on(step.day):
        step.impossible(f"{timeline.code} is already suspended.")
    checks.nothing_later(step, [each.starts_on for each in timeline.suspensions])
    fact = SuspensionFact(step.day, for_nonpayment=step.line.for_nonpayment)
    step.timeline = replace(timeline, suspensions=(*timeline.suspensions, fact))
    step.note("Monthly charges go on during a suspension.")


def restore(step: LineDraft) -> None:
    running = step.timeline.suspension_on(step.day)
    if not running or running.ends_on:
        step.impossible(f"{step.line.service} is not suspended on {long_date(step.day)}, or is already to be restored.")
    ended = tuple(replace(each, ends_on=step.day) if each is running else each for each in step.timeline.suspensions)
    step.timeline = replace(step.timeline, suspensions=ended)
    installing.order_charges(step, "restore")


def payoff(step: LineDraft) -> None:
    rule = step.tariff.rule(Deferral, step.work.ordered_on)
    earliest = step.work.ordered_on + (rule.notice_days if rule else 0) * DAY
    if step.work.request.effective_on and step.day < earliest:
        step.impossible(f"Paying off needs notice, so the earliest day is {long_date(earliest)}.")
    step.day = max(step.day, earliest)
    if not _settle(step):
        step.impossible(f"{step.line.service} has no installments left from {long_date(step.day)}.")
    step.settles_on(step.day)


def _settle(step: LineDraft) -> bool:
    timeline = step.timeline
    unpaid = [
        fact
        for fact in timeline.deferrals
        if not fact.settled_on
        and fact.day < step.day
        and any(each.day >= step.day for each in schedule(timeline, fact))
    ]
    settled = tuple(replace(fact, settled_on=step.day) if fact in unpaid else fact for fact in timeline.deferrals)
    step.timeline = replace(timeline, deferrals=settled)
    return bool(unpaid)
