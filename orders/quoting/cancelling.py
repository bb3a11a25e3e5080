"""What it costs to call off an accepted order."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from common.errors import Refused
from common.money import show, to_cents
from orders.quoting.draft import OrderContext
from orders.quoting.quote import Quote, QuotedService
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
    """Yield the tariff's charge for each installation in the quote that was last accepted, and then any `costs`."""
    day, account_id = situation.today, situation.customers[request.account].id
    installed = {line.service for line in request.lines if line.action == "install"}
    for service in accepted.services:
        tariff = situation.catalog[service.offering]
        holding = {Key(item.element, item.variant): item.quantity for item in service.items}
        for rule in cancellation_charges(tariff, day) if service.service in installed else ():
            key = Key.parse(rule.element)
            units = Units(service.term_months, first=1, further=rule.quantity(holding) - 1, if_priced=True)
            description = f"{tariff.label(key)}, {service.service}"
            yield tariff, ChargeFact(day, account_id, "nonrecurring", key, description, paragraph="", recipe=units)
    if costs:
        yield _costs(situation, accepted, costs, account_id)


def cancellation_charges(tariff: Tariff, day: date) -> list[OrderCharge]:
    return [rule for rule in tariff.rules(OrderCharge, day) if "cancel" in rule.occasions]


def _costs(context: OrderContext, accepted: Quote, costs: Decimal, account_id: int) -> tuple[Tariff, ChargeFact]:
    limit, found = Decimal(0), None
    for service in accepted.services:
        tariff = context.catalog[service.offering]
        if rule := tariff.rule(CancellationCosts, context.today):
            found = tariff, rule
            limit += _once_installed(
                accepted, service, has_minimum_month=bool(tariff.rule(MinimumMonth, context.today))
            )
    if not found:
        raise Refused("The tariff for this order does not let us charge the costs of cancelling it.")
    if costs > limit:
        raise Refused(f"The costs cannot exceed what the order would have cost once installed, which is {show(limit)}.")
    tariff, rule = found
    return tariff, ChargeFact(
        day=context.today,
        account_id=account_id,
        kind="nonrecurring",
        key=COSTS,
        description="Costs of a cancelled order",
        paragraph=rule.paragraph,
        recipe=Fixed(to_cents(costs), "What we had spent"),
    )


def _once_installed(accepted: Quote, service: QuotedService, *, has_minimum_month: bool) -> Decimal:
    """Return the least that a service's part of the order would have cost."""
    own = [charge for charge in accepted.charges if (charge.service, charge.kind) == (service.service, "nonrecurring")]
    rise = max((service.monthly or 0) - (service.monthly_before or 0), 0) if has_minimum_month else 0
    return sum((charge.amount for charge in own), Decimal(rise))
