"""Gathers an order's installation and order charges, and settles which unit is the first."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from common.money import to_cents
from orders.quoting.draft import Install, LineDraft, OrderDraft
from orders.timeline.charge_basis import Fixed, Units
from orders.timeline.facts import ChargeFact
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.installation import (
    FirstUnit,
    FreeInstallation,
    OrderCharge,
    RequestedCharge,
    SpecialConstruction,
)

CONSTRUCTION = Key("special-construction")


def install(
    step: LineDraft, units: Holding, term_months: int | None = None, paragraph: str = "", if_priced: bool = False
) -> None:
    state = step.state
    months = state.term_months if term_months is None else term_months
    for key, quantity in units.items():
        if quantity > 0 and not _waived(step, key):
            charge = Install(
                step.line.service, state.account_id, state.site, step.day, key, quantity, months, paragraph, if_priced
            )
            step.work.installs.append(charge)


def _waived(step: LineDraft, key: Key) -> bool:
    state, customer = step.state, step.work.customer
    for rule in step.tariff.rules(FreeInstallation, step.work.ordered_on):
        if (
            not selects(rule.elements, key)
            or (rule.new_service_only and step.line.action != "install")
            or (rule.only_with and not count(rule.only_with, state.holding))
            or (rule.switching_carrier and not step.work.request.switching_carrier)
        ):
            continue
        on_term = not rule.months or state.term_months in rule.months
        if on_term and not (rule.switching_carrier and (customer.customer_class != "business" or customer.in_arrears)):
            step.note(rule)
            return True
        if rule.switching_carrier:
            step.note(
                f"Switching earns no waiver: it needs a business, a term and nothing past due. ({rule.paragraph})"
            )
    return False


def order_charges(step: LineDraft, occasion: str, changes: Mapping[Key, int] | None = None, times: int = 1) -> None:
    """`changes` gives how many more, or fewer, of each item the service has."""
    for rule in step.tariff.rules(OrderCharge, step.day):
        if occasion in rule.occasions and _triggered(rule, changes or {}):
            add_charge(step, Key.parse(rule.element), times * rule.quantity(step.state.holding))


def _triggered(rule: OrderCharge, changes: Mapping[Key, int]) -> bool:
    touched = [change for key, change in changes.items() if selects(rule.elements, key)]
    added, removed = any(change > 0 for change in touched), any(change < 0 for change in touched)
    by_trigger = {"added": added, "replaced": added and removed, "added-or-removed": added or removed}
    return not rule.elements or by_trigger[rule.when]


def add_charge(step: LineDraft, key: Key, quantity: int = 1) -> None:
    """A charge that the product adds. It is made once, however many of the order's lines for a service incur it."""
    if not any(each.service == step.line.service and each.key == key for each in step.work.installs):
        install(step, {key: quantity}, if_priced=True)


def requested_work(step: LineDraft, asked: Holding) -> None:
    holding = step.state.holding
    for key, quantity in asked.items():
        rule = next(
            each for each in step.tariff.rules(RequestedCharge, step.work.ordered_on) if selects(each.elements, key)
        )
        if rule.only_with and not count(rule.only_with, holding):
            step.refuse("configuration", rule)
        install(step, {key: rule.cap(quantity, holding)})


def extras(step: LineDraft) -> None:
    """What staff, or the order's own history, add to a line that has work in the field."""
    if amount := step.line.special_construction:
        rule = step.tariff.rule(SpecialConstruction, step.work.ordered_on)
        if not rule:
            step.impossible(f"{step.tariff.name} provides for no special construction.")
        step.charge(
            "nonrecurring", CONSTRUCTION, "Special construction", rule.paragraph, Fixed(to_cents(amount), "As quoted")
        )
    if step.work.request.expedite:
        order_charges(step, "expedite")
    if step.line.action == "install" and step.work.situation.amendments:
        order_charges(step, "amend", times=step.work.situation.amendments)


def settle_units(work: OrderDraft) -> None:
    def pool(each: Install) -> tuple[object, bool]:
        """What the unit is counted with, and whether it follows others there."""
        tariff = work.timelines[each.service].tariff
        for rule in tariff.rules(FirstUnit, each.day):
            if selects(rule.leading + rule.following, each.key):
                return (tariff.id, each.site, each.day, rule.code), not selects(rule.leading, each.key)
        return (tariff.id, each.site, each.day, each.key), False

    firsts: dict[object, Install] = {}
    for each in sorted(work.installs, key=lambda each: pool(each)[1]):
        firsts.setdefault(pool(each)[0], each)
    for each in work.installs:
        timeline = work.timelines[each.service]
        tariff, first, state = timeline.tariff, int(firsts[pool(each)[0]] is each), timeline.on(each.day)
        rate = tariff.rate(each.key, each.term_months, each.day)
        if each.if_priced and not (rate and rate.priced):
            work.not_included.append(f"{tariff.label(each.key)}, which is charged once it has a published price.")
        off = state.percent_off_everything if state else Decimal(0)
        recipe = Units(each.term_months, first, each.quantity - first, off, each.if_priced)
        fact = ChargeFact(
            each.day, each.account_id, "nonrecurring", each.key, tariff.label(each.key), each.paragraph, recipe
        )
        work.timelines[each.service] = replace(timeline, charges=(*timeline.charges, fact))
