"""Works out an order: its refusals, or the services as they would be and what that costs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal

from common.errors import Refused
from common.money import show_cents, to_cents
from common.words import listed, long_date
from orders.charges import one_time
from orders.quoting import actions, changing, deferring, installing, routing, terms, totals
from orders.quoting.draft import Impossible, LineDraft, OrderContext, OrderDraft
from orders.quoting.quote import Quote, Refusal
from orders.quoting.request import Line, OrderRequest, Override
from orders.timeline import Timeline
from orders.timeline.charge_basis import Fixed
from tariffs.keys import selects

# In the order in which they are worked: a new service is known before the one that it replaces goes.
ACTIONS: dict[str, Callable[[LineDraft], None]] = {
    "install": actions.install,
    "restore": actions.restore,
    "convert": terms.convert,
    "move": actions.move,
    "change": changing.change,
    "renew": terms.renew,
    "payoff": actions.payoff,
    "suspend": actions.suspend,
    "transfer": actions.transfer,
    "disconnect": actions.disconnect,
}


@dataclass(frozen=True)
class Outcome:
    quote: Quote
    timelines: Mapping[str, Timeline] = field(default_factory=dict)


def work_out(request: OrderRequest, situation: OrderContext) -> Outcome:
    if problems := _problems_with_the_whole(request, situation):
        return Outcome(Quote(refusals=[Refusal(code="invalid", message=problem) for problem in problems]))
    ordered_on = request.ordered_on or situation.today
    work = OrderDraft(
        request, situation, situation.customers[request.account], ordered_on, request.effective_on or ordered_on
    )
    work.timelines = {
        line.service: situation.timelines[line.service] for line in request.lines if line.service in situation.timelines
    }
    try:
        for line in sorted(_joined(request.lines), key=lambda line: list(ACTIONS).index(line.action)):
            with suppress(Impossible):
                _take(LineDraft(work, line, work.day))
        overridden = _override_refusals(work)
        if not any(refusal.code in ("invalid", "not_priced") for refusal in work.refusals):
            _finish(work)
        if not work.refusals:
            quote = totals.quote(work, overridden)
            if overridden and quote.monthly is None:
                raise Refused("An override cannot stand in for a monthly price that the tariff lacks.")
            return Outcome(quote, work.timelines)
    except Refused as error:  # The arithmetic met a missing price that no check had named.
        work.refusals = work.refusals or [Refusal(code="not_priced", message=str(error))]
    return Outcome(Quote(refusals=work.refusals))


def _problems_with_the_whole(request: OrderRequest, situation: OrderContext) -> list[str]:
    problems = []
    if request.account not in situation.customers:
        problems.append(f"There is no account {request.account}.")
    if request.ordered_on and request.ordered_on > situation.today:
        problems.append(f"An order cannot be dated in the future, and today is {long_date(situation.today)}.")
    if not situation.by_staff:
        if names := request.staff_only_fields():
            problems.append(f"Only our staff can give {listed(names)}. Please contact us.")
        if request.effective_on and request.effective_on < situation.today:
            problems.append("An order cannot take effect in the past.")
    installed = {line.service for line in request.lines if line.action == "install"}
    problems += [
        f"{code} is waiting on order {number}. Complete or cancel that first."
        for code, number in situation.waiting.items()
    ]
    seen = set()
    for line in request.lines:
        if (line.service, line.action) in seen or (line.service in installed and line.action != "install"):
            problems.append(f"{line.service} is on two lines that cannot go together.")
        seen.add((line.service, line.action))
        if line.replaced_by and line.replaced_by.service and line.replaced_by.service not in installed:
            problems.append(f"{line.replaced_by.service} is not installed by this order, so it replaces nothing.")
    return problems


def _joined(lines: tuple[Line, ...]) -> list[Line]:
    """A plain change that comes with a conversion or a move is part of that line."""
    hosts = {line.service: line for line in lines if line.action in ("convert", "move") and not line.items}
    guests = {
        line.service: line
        for line in lines
        if line.action == "change"
        and line.service in hosts
        and line == Line(action="change", service=line.service, items=line.items)
    }
    return [
        line.model_copy(update={"items": guests[line.service].items})
        if line.service in guests and hosts[line.service] is line
        else line
        for line in lines
        if guests.get(line.service) is not line
    ]


def _take(step: LineDraft) -> None:
    work, line = step.work, step.line
    if line.action != "install":
        timeline = work.timelines.get(line.service)
        day = work.ordered_on if line.action == "renew" else step.day
        if not timeline or timeline.tenure_on(day).account_id != work.customer.id:
            step.impossible(f"Account {work.request.account} has no service {line.service} on {long_date(day)}.")
        if line.action != "renew" and not timeline.on(day):
            started = day >= timeline.in_service and timeline.disconnected_on
            why = (
                f"is disconnected from {long_date(started)}"
                if started
                else f"starts on {long_date(timeline.in_service)}"
            )
            step.impossible(f"{line.service} {why}.")
    routing.take(step, ACTIONS[line.action])
    step.settles_on(step.day)


def _override_refusals(work: OrderDraft) -> list[Refusal]:
    overridden: list[Refusal] = []
    for override in (each for each in work.request.overrides if each.refusal):
        hit = [
            each for each in work.refusals if each.code == override.refusal and override.service in (None, each.service)
        ]
        work.refusals = [each for each in work.refusals if each not in hit]
        overridden += hit
        work.notes += [f"Staff set aside “{each.message}” Reason: {override.reason}" for each in hit]
    return overridden


def _finish(work: OrderDraft) -> None:
    installing.settle_units(work)
    for override in (each for each in work.request.overrides if each.element):
        _override_charge(work, override)
    if work.request.defer_months:
        deferring.defer(work, work.request.defer_months)


def _override_charge(work: OrderDraft, override: Override) -> None:
    timeline = work.timelines.get(override.service or "")
    facts = (
        [fact for fact in timeline.charges if fact.order_id is None and selects((override.element or "",), fact.key)]
        if timeline
        else []
    )
    priced = [
        (fact, cents)
        for fact in facts
        if timeline and (cents := one_time.price(fact, timeline.tariff, timeline).cents) > 0
    ]
    if not timeline or len(priced) != 1:
        message = f"{override.service} has {len(priced)} charges for {override.element} here, not one."
        work.refusals.append(Refusal(code="invalid", message=message))
        return
    [(fact, cents)] = priced
    recipe = Fixed(to_cents(override.amount or Decimal(0)), f"Set by staff in place of {show_cents(cents)}")
    work.notes.append(f"{timeline.code}: {fact.description}: {recipe.why.lower()}. Reason: {override.reason}")
    charges = tuple(replace(each, recipe=recipe) if each is fact else each for each in timeline.charges)
    work.timelines[timeline.code] = replace(timeline, charges=charges)
