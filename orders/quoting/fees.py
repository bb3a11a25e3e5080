"""The fees that belong to an order itself, and which of its units pay a first-unit price.

These are all that is stored of what an order costs. The rest is derived from the timeline, in `orders.charges`.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from common.money import to_cents
from orders.charges.installation import free_installation, installed_units, pool_of
from orders.charges.transition import Transition, transition_on
from orders.quoting import rebooking
from orders.quoting.checks import holding_after, item_changes
from orders.quoting.draft import LineDraft, OrderDraft
from orders.timeline.charge_basis import ChargeBasis, Fixed, Units
from orders.timeline.facts import ChargeFact
from tariffs.keys import Holding, Key, selects
from tariffs.provisions.changing import PlanChange
from tariffs.provisions.installation import OrderCharge, RequestedCharge, SpecialConstruction

CONSTRUCTION = Key("special-construction")


def add(order: OrderDraft) -> None:
    """Add the order's fees to its services. A fee is charged once a service, however many of its lines incur it."""
    _share_first_units(order)
    charged: set[Hashable] = set()
    has_first: set[Hashable] = set()
    for line in order.lines:
        change = transition_on(line.after, line.day)
        for key, quantity in _fees(line, change).items():
            rules = [rule for rule in line.tariff.rules(OrderCharge, line.day) if Key.parse(rule.element) == key]
            scope = line.tariff.id if any(rule.once_an_order for rule in rules) else line.code
            if (scope, key) in charged:
                continue
            charged.add((scope, key))
            if waiver := free_installation(change, key):
                line.note(waiver)
            else:
                add_fee(line, key, _units(line, change, key, quantity=quantity, has_first=has_first))
        _add_construction(line)


def add_fee(line: LineDraft, key: Key, basis: ChargeBasis, *, description: str = "", paragraph: str = "") -> None:
    fact = ChargeFact(
        day=line.day,
        account_id=line.booking.buyer_id or line.booking.account_id,  # The charge for a transfer goes with it.
        kind="nonrecurring",
        key=key,
        description=description or line.tariff.label(key),
        paragraph=paragraph,
        recipe=basis,
        order_id=line.booking.order_id,
    )
    rebooking.add_facts(line.order, line.code, charges=[fact])


def _fees(line: LineDraft, change: Transition) -> Counter[Key]:
    """Return how often each fee is incurred. Where several provisions ask for one fee, the largest count holds."""
    fees: Counter[Key] = Counter()
    for key, asked in line.work.items():
        rules = [
            rule for rule in line.tariff.rules(RequestedCharge, line.order.ordered_on) if selects(rule.elements, key)
        ]
        fees[key] = rules[0].cap(asked, holding_after(line)) if rules else asked
    for occasion, changes in _occasions(line, change):
        times = line.order.context.amendments if occasion == "amend" else 1
        for rule in line.tariff.rules(OrderCharge, line.day):
            if occasion in rule.occasions and _is_triggered(rule, changes):
                counted = _installed(line, change) if rule.only_what_is_installed else holding_after(line)
                quantity = max(rule.quantity(counted), 1) if rule.only_what_is_installed else rule.quantity(counted)
                fees |= {Key.parse(rule.element): times * quantity}
    return fees | _fees_for_exchanges(line, change) | _fees_for_new_plan(line)


def _occasions(line: LineDraft, change: Transition) -> Iterator[tuple[str, Holding]]:
    """Yield each occasion for an order charge that the line gives, with the rise or fall in each item."""
    action, order = line.line.action, line.order
    changes = {**item_changes(line), **line.work}
    if action == "install":
        yield "install", holding_after(line)
        yield "amend", {}
    elif changes:
        yield "change", changes
    if action == "move" and (rule := change.paid_move_rule()):
        yield "move", {}
        if rule.installation and not rule.elements:
            yield "install", holding_after(line)
    if action in ("transfer", "restore"):
        yield action, {}
    if order.request.expedite and (changes or action in ("install", "change", "move")):
        yield "expedite", {}


def _is_triggered(rule: OrderCharge, changes: Holding) -> bool:
    touched = [change for key, change in changes.items() if selects(rule.elements, key)]
    added, removed = any(change > 0 for change in touched), any(change < 0 for change in touched)
    by_trigger = {"added": added, "replaced": added and removed, "added-or-removed": added or removed}
    return not rule.elements or by_trigger[rule.when]


def _installed(line: LineDraft, change: Transition) -> Counter[Key]:
    installed: Counter[Key] = Counter()
    for units in installed_units(change):
        if units.booking.order_id == line.booking.order_id:
            installed[units.key] += units.quantity
    return installed


def _fees_for_exchanges(line: LineDraft, change: Transition) -> Counter[Key]:
    """Return the charges for the units that are exchanged on the line's day, less those exchanged without the order."""
    if not line.booking.quantities:
        return Counter()
    return _exchange_charges(change) - _exchange_charges(transition_on(line.before, line.day))


def _exchange_charges(change: Transition) -> Counter[Key]:
    charges: Counter[Key] = Counter()
    for exchange in change.exchanges:
        if exchange.rule.charge:
            charges[Key.parse(exchange.rule.charge)] += exchange.quantity
    return charges


def _fees_for_new_plan(line: LineDraft) -> Counter[Key]:
    order_id = line.booking.order_id
    swapped = [fact.key for fact in line.after.items if fact.plan_change and fact.order_id == order_id]
    term_changes = any(term.order_id == order_id or term.starts_on == line.day for term in line.after.terms)
    term_changes = term_changes or transition_on(line.after, line.day).broken_term() is not None
    for rule in line.booking.rules_of(PlanChange, line.tariff):
        if any(selects(rule.elements, key) for key in swapped if key in line.booking.quantities):
            line.note(f"The new plan starts with the next billing period. ({rule.paragraph})")
            return Counter([Key.parse(rule.charge)] if rule.charge and not term_changes else [])
    return Counter()


def _units(line: LineDraft, change: Transition, key: Key, *, quantity: int, has_first: set[Hashable]) -> Units:
    """Return a fee's units. Only one on the order, at one site, pays the first-unit price: see `has_first`."""
    state = change.after or change.before
    assert state
    pool = _place(line), key
    first = 0 if pool in has_first or key in _installed(line, change) else 1
    has_first.add(pool)
    # A fee that the product adds may be priced elsewhere, and then blocks nothing.
    if_priced = key not in line.work
    return Units(state.term_months, first, quantity - first, state.percent_off_everything, if_priced)


def _add_construction(line: LineDraft) -> None:
    amount = line.line.special_construction
    if not amount:
        return
    if rule := line.tariff.rule(SpecialConstruction, line.order.ordered_on):
        basis = Fixed(to_cents(amount), "As quoted")
        add_fee(line, CONSTRUCTION, basis, description="Special construction", paragraph=rule.paragraph)
    else:
        line.refuse("invalid", f"{line.tariff.name} provides for no special construction.")


def _place(line: LineDraft) -> Hashable:
    """Return what the lines whose units count together have in common."""
    return line.tariff.id, line.after.tenure_on(line.day).site, line.day


def _share_first_units(order: OrderDraft) -> None:
    """Leave each first-unit price with one service, and tell the others' bookings that it is taken."""
    installed = []
    for line in order.lines:
        change = transition_on(line.after, line.day)
        installed += [(line, key) for key in _installed(line, change) if not free_installation(change, key)]
    installed.sort(key=lambda pair: pool_of(pair[0].tariff, pair[1], pair[0].day).follows)
    taken_by: dict[Hashable, str] = {}
    for line, key in installed:
        pool = _place(line), pool_of(line.tariff, key, line.day).name
        if taken_by.setdefault(pool, line.code) != line.code:
            line.booking = replace(line.booking, not_first=(*line.booking.not_first, key))
    if any(line.booking.not_first for line in order.lines):
        rebooking.replay_again(order)
