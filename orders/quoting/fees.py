"""The fees that belong to an order itself, and which of its units pay a first-unit price.

These are all that is stored of what an order costs. The rest is derived from the timeline, in `orders.charges`.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from common.money import to_cents
from orders.charges.derived import charges_of_day
from orders.charges.installation import free_installation, installed_units, pool_of
from orders.charges.transition import Transition, transition_on
from orders.quoting import rebooking
from orders.quoting.checks import holding_after, item_changes
from orders.quoting.draft import LineDraft, OrderDraft
from orders.timeline.charge_basis import ChargeBasis, Fixed, Units
from orders.timeline.facts import ChargeFact
from tariffs.keys import Holding, Key, selects
from tariffs.provisions.installation import OrderCharge, RequestedCharge, SpecialConstruction

CONSTRUCTION = Key("special-construction")


def add(order: OrderDraft) -> None:
    """Add the order's fees to its services. The lines for one service and day count as one, whatever their verbs."""
    _share_first_units(order)
    together: dict[Hashable, list[LineDraft]] = defaultdict(list)
    for line in order.lines:
        together[line.code, line.day].append(line)
    charged: list[tuple[LineDraft, Key]] = []
    for lines in together.values():
        for line, key, quantity in _fees(lines):
            if waiver := free_installation(transition_on(line.after, line.day), line.booking, key):
                line.note(waiver)
            elif not _is_charged_already(line, key, charged):
                add_fee(line, key, _units(lines, key, quantity, charged))
                charged.append((line, key))
        for line in lines:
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


def _fees(lines: list[LineDraft]) -> Iterator[tuple[LineDraft, Key, int]]:
    """Yield each fee with its line and its count. Of several counts for one fee, the largest holds."""
    line = min(lines, key=lambda line: line.line.action == "transfer")
    change, holding = transition_on(line.after, line.day), holding_after(line)
    fees: Counter[Key] = Counter()
    for key, asked in _work(lines).items():
        rules = [
            rule for rule in line.tariff.rules(RequestedCharge, line.order.ordered_on) if selects(rule.elements, key)
        ]
        fees |= Counter({key: rules[0].cap(asked, holding) if rules else asked})
    payers = {}
    for cause, occasion, changes in _occasions(lines, change):
        times = line.order.context.amendments if occasion == "amend" else 1
        for rule in line.tariff.rules(OrderCharge, line.day):
            if occasion in rule.occasions and _is_triggered(rule, changes):
                count = rule.quantity(holding)
                if rule.only_what_is_installed:
                    count = max(rule.quantity(_installed(line, change)), 1)
                fees |= Counter({Key.parse(rule.element): times * count})
                payers[Key.parse(rule.element)] = cause
    for key, quantity in fees.items():
        yield payers.get(key, line), key, quantity


def _work(lines: list[LineDraft]) -> Counter[Key]:
    return sum((Counter(line.work) for line in lines), Counter())


def _occasions(lines: list[LineDraft], change: Transition) -> Iterator[tuple[LineDraft, str, Holding]]:
    """Yield each occasion for an order charge, with the line that gives it and the rise or fall in each item."""
    changes = dict(_work(lines))
    for line in lines:
        changes |= item_changes(line)
    for line in lines:
        action, changes_items = line.line.action, bool(changes and (line.booking.quantities or line.work))
        if action == "install":
            yield line, "install", holding_after(line)
            yield line, "amend", {}
        elif changes_items:
            yield line, "change", changes
        if action == "move" and (rule := change.paid_move_rule()):
            yield line, "move", {}
            if rule.installation and not rule.elements:
                yield line, "install", holding_after(line)
        if action in ("transfer", "restore"):
            yield line, action, {}
        if line.order.request.expedite and (changes_items or action in ("install", "change", "move")):
            yield line, "expedite", {}


def _is_charged_already(line: LineDraft, key: Key, charged: list[tuple[LineDraft, Key]]) -> bool:
    """Return whether the order has a fee that the product adds once for the service, or once for the whole order."""
    rules = [rule for rule in line.tariff.rules(OrderCharge, line.day) if Key.parse(rule.element) == key]
    payers = [other for other, fee in charged if fee == key and other.tariff.id == line.tariff.id]
    if any(rule.once_an_order for rule in rules):
        return bool(payers)
    return bool(rules) and any(other.code == line.code for other in payers)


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


def _units(lines: list[LineDraft], key: Key, quantity: int, charged: list[tuple[LineDraft, Key]]) -> Units:
    """Return a fee's units. Only one on the order, at one site and date, pays the first-unit price."""
    line = lines[0]
    change = transition_on(line.after, line.day)
    state = change.after or change.before
    assert state
    taken = key in _installed(line, change) or any(
        (fee, _place(other)) == (key, _place(line)) for other, fee in charged
    )
    first = 0 if taken else 1
    # A fee that the product adds may be priced elsewhere, and then blocks nothing.
    if_priced = key not in _work(lines)
    return Units(state.term_months, first, quantity - first, if_priced=if_priced)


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
        for fact in charges_of_day(transition_on(line.after, line.day)).charges:
            if fact.kind == "nonrecurring" and fact.order_id == line.booking.order_id:
                installed.append((line, fact.key))
    installed.sort(key=lambda pair: pool_of(pair[0].tariff, pair[1], pair[0].day).follows)
    taken_by: dict[Hashable, str] = {}
    for line, key in installed:
        pool = _place(line), pool_of(line.tariff, key, line.day).name
        if taken_by.setdefault(pool, line.code) != line.code:
            line.booking = replace(line.booking, not_first=(*line.booking.not_first, key))
    if any(line.booking.not_first for line in order.lines):
        rebooking.replay_again(order)
