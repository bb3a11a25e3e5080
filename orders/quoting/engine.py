"""Works out an order: its refusals, or the services as they would be and what that costs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from common.errors import Refused
from common.words import listed, long_date
from orders.quoting import checks, consequences, deferring, fees, overrides, reading, rebooking, totals
from orders.quoting.draft import Impossible, LineDraft, OrderContext, OrderDraft
from orders.quoting.quote import Quote, Refusal
from orders.quoting.request import OrderRequest
from orders.timeline import Timeline


@dataclass(frozen=True)
class Outcome:
    """An order's quote and, unless it is refused, the services that it changes."""

    quote: Quote
    timelines: Mapping[str, Timeline] = field(default_factory=dict)


def work_out(request: OrderRequest, situation: OrderContext) -> Outcome:
    """Work out an order. If it is already completed, the quote is the difference that this request would make."""
    if problems := _problems_with_the_whole(request, situation):
        return Outcome(Quote(refusals=[Refusal(code="invalid", message=problem) for problem in problems]))
    return _outcome(request, situation, void=False)


def work_out_void(request: OrderRequest, context: OrderContext) -> Outcome:
    """Work out what taking an order away would change."""
    return _outcome(request, context, void=True)


def _outcome(request: OrderRequest, context: OrderContext, *, void: bool) -> Outcome:
    ordered_on = request.ordered_on or context.today
    order = OrderDraft(
        request=request,
        context=context,
        customer=context.customers[request.account],
        ordered_on=ordered_on,
        day=request.effective_on or ordered_on,
        voiding=void,
    )
    try:
        rebooking.start(order)
        if not void:
            _read_lines(order)
        rebooking.add_order(order)
        for line in order.lines:
            checks.check(line)
        consequences.check(order)
        set_aside = overrides.set_refusals_aside(order)
        if not any(refusal.code in ("invalid", "not_priced") for refusal in order.refusals):
            fees.add(order)
            overrides.set_amounts(order)
            deferring.defer(order)
            consequences.check_other_accounts(order)
        if not order.refusals:
            quote = totals.quote(order, set_aside)
            if set_aside and quote.monthly is None:
                raise Refused("An override cannot stand in for a monthly price that the tariff lacks.")
            return Outcome(quote, rebooking.changed(order))
    except Refused as error:  # The arithmetic met a missing price that no check had named.
        order.refusals = order.refusals or [Refusal(code="not_priced", message=str(error))]
    return Outcome(Quote(refusals=order.refusals))


def _read_lines(order: OrderDraft) -> None:
    for line in order.request.lines:
        draft = LineDraft(order, line, order.day)
        with suppress(Impossible):
            reading.read(draft)
            order.lines.append(draft)
    days = {line.day for line in order.lines}
    if len(days) == 1 and all(line.line.action == "disconnect" for line in order.lines):
        order.day = days.pop()  # Notice may have moved it, and then the work is not to be done before.


def _problems_with_the_whole(request: OrderRequest, context: OrderContext) -> list[str]:
    problems = []
    if request.account not in context.customers:
        problems.append(f"There is no account {request.account}.")
    if request.ordered_on and request.ordered_on > context.today:
        problems.append(f"An order cannot be dated in the future, and today is {long_date(context.today)}.")
    if not context.by_staff and context.accepted is None:
        if names := _staff_only_fields(request, context):
            problems.append(f"Only our staff can give {listed(names)}. Please contact us.")
        if request.effective_on and request.effective_on < context.today:
            problems.append("An order cannot take effect in the past.")
    for code, number in context.waiting.items():
        problems.append(f"{code} is waiting on order {number}. Complete or cancel that first.")
    installed = {line.service for line in request.lines if line.action == "install"}
    seen = set()
    for line in request.lines:
        if (line.service, line.action) in seen or (line.service in installed and line.action != "install"):
            problems.append(f"{line.service} is on two lines that cannot go together.")
        seen.add((line.service, line.action))
    return problems


def _staff_only_fields(request: OrderRequest, context: OrderContext) -> list[str]:
    """Return what a customer may not ask for. They may end a suspension only if it is one that they could ask for."""
    names, day = request.staff_only_fields(), request.effective_on or context.today
    customer = context.customers.get(request.account)
    for line in request.lines:
        if line.action == "restore":
            timeline = context.timelines.get(line.service)
            state = timeline.on(day) if timeline else None
            if not (customer and state and state.suspension and state.account_id == customer.id):
                return names
    return [name for name in names if name != "restore"]
