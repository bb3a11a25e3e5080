"""What it costs to call off an accepted order."""

from collections.abc import Iterator
from decimal import Decimal

from common.errors import Refused
from common.money import show, to_cents
from orders.quoting.draft import OrderContext
from orders.quoting.engine import work_out
from orders.quoting.quote import Quote
from orders.quoting.request import OrderRequest
from orders.timeline.charge_basis import Fixed, Units
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Tariff
from tariffs.keys import Key
from tariffs.provisions.installation import CancellationCosts, OrderCharge
from tariffs.provisions.termination import MinimumMonth

COSTS = Key("cancellation-costs")


def charges(
    request: OrderRequest, situation: OrderContext, accepted: Quote, costs: Decimal | None
) -> Iterator[tuple[Tariff, ChargeFact]]:
    day, account_id = situation.today, situation.customers[request.account].id
    timelines = work_out(request, situation).timelines
    for line in request.lines:
        if line.action == "install" and (timeline := timelines.get(line.service)):
            tariff, state = timeline.tariff, timeline.states[0]
            for rule in (each for each in tariff.rules(OrderCharge, day) if "cancel" in each.occasions):
                key, recipe = (
                    Key.parse(rule.element),
                    Units(state.term_months, 1, rule.quantity(state.holding) - 1, if_priced=True),
                )
                yield (
                    tariff,
                    ChargeFact(
                        day, account_id, "nonrecurring", key, f"{tariff.label(key)}, {line.service}", "", recipe
                    ),
                )
    if costs:
        yield _costs(situation, accepted, costs, account_id)


def _costs(situation: OrderContext, accepted: Quote, costs: Decimal, account_id: int) -> tuple[Tariff, ChargeFact]:
    day, limit, found = situation.today, Decimal(0), None
    for service in accepted.services:
        tariff = situation.catalog[service.offering]
        if rule := tariff.rule(CancellationCosts, day):
            found = tariff, rule
            limit += sum(
                each.amount
                for each in accepted.charges
                if each.service == service.service and each.kind == "nonrecurring"
            )
            if tariff.rule(MinimumMonth, day):
                limit += max((service.monthly or 0) - (service.monthly_before or 0), 0)
    if not found:
        raise Refused("The tariff for this order does not let us charge the costs of cancelling it.")
    if costs > limit:
        raise Refused(f"The costs cannot exceed what the order would have cost once installed, which is {show(limit)}.")
    recipe = Fixed(to_cents(costs), "What we had spent")
    return found[0], ChargeFact(
        day, account_id, "nonrecurring", COSTS, "Costs of a cancelled order", found[1].paragraph, recipe
    )
