"""The quantities that a plan implies, and the charges for getting to it from another."""

from collections import Counter
from itertools import groupby

from orders.routing.plan import Options, Plan, Split, TradeArea
from tariffs.keys import Key
from tariffs.provisions.routing import Routing


def plan_elements(rule: Routing) -> list[Key]:
    names = rule.trade_area, rule.shared_area, rule.time_routing, rule.date_routing, rule.allocation
    return [Key.parse(name) for name in names]


def plan_charges(rule: Routing) -> list[Key]:
    names = rule.logic_change, rule.reload, rule.mapping, rule.long_change, rule.short_change, rule.refresh
    return [Key.parse(name) for name in names]


def quantities(plan: Plan, rule: Routing) -> dict[Key, int]:
    counts = Counter(element for element, _ in _occurrences(plan, rule, {}))
    counts[Key.parse(rule.trade_area)] = len(plan.areas)
    return {key: counts[key] for key in plan_elements(rule)}


def established(old: Plan, new: Plan, rule: Routing) -> Counter[Key]:
    """Options that are set up where they were not, even if as many are given up elsewhere."""
    before = _occurrences(old, rule, {})
    return Counter(each[0] for each in _occurrences(new, rule, _former_names(old, new)) if each not in before)


def work(old: Plan | None, new: Plan, rule: Routing) -> dict[Key, int]:
    """One-time charges, apart from those for establishing options. `old` is None if we hold no plan."""
    charges: Counter[str] = Counter()
    first_long = new.has_long_zips and not (old and old.has_long_zips)
    charges[rule.mapping] += len(new.areas) * first_long
    if old:
        names, was = _former_names(old, new), {area.name: area for area in old.areas}
        kept = [(was[names[area.name]], area) for area in new.areas if area.name in names]
        remapped = sum(before.zips != after.zips for before, after in kept)
        if not first_long:
            charges[rule.long_change if old.has_long_zips else rule.short_change] += remapped
        redirected = old.default != new.default or any(_basic(before) != _basic(after) for before, after in kept)
        charges[rule.reload] += bool(remapped or redirected or not len(kept) == len(old.areas) == len(new.areas))
        logic = _occurrences(old, rule, {})
        charges[rule.logic_change] += sum(
            logic.get(each, data) != data for each, data in _occurrences(new, rule, names).items()
        )
    return {Key.parse(name): count for name, count in charges.items() if count}


def _basic(area: TradeArea) -> Split | None:
    """A shared area's destinations belong to that option, and not to the basic routing."""
    return None if area.destinations[1:] else area.destinations


def _former_names(old: Plan, new: Plan) -> dict[str, str]:
    """For each area that existed, its name then. Renaming one is free."""
    wanted, had = {area.name for area in new.areas}, {area.name for area in old.areas}
    gone = {area.zips: area.name for area in old.areas if area.name not in wanted}
    return {area.name: name for area in new.areas if (name := area.name if area.name in had else gone.get(area.zips))}


def _occurrences(plan: Plan, rule: Routing, former_names: dict[str, str]) -> dict[tuple[Key, str], object]:
    """Each option at each place, with what it does there."""
    found: dict[tuple[Key, str], object] = {
        (Key.parse(rule.shared_area), former_names.get(area.name, area.name)): area.destinations
        for area in plan.areas
        if area.destinations[1:]
    }
    for options in plan.options:
        allocations = {split for split in options.splits if split[1:]}
        dates = {each.date: _unless_allocated(each.destinations) for each in options.dates}
        for element, data in (
            (rule.time_routing, _times(options)),
            (rule.date_routing, dates),
            (rule.allocation, allocations),
        ):
            if data:
                found[Key.parse(element), options.at] = data
    return found


def _unless_allocated(split: Split) -> Split | None:
    return None if split[1:] else split


def _times(options: Options) -> list[tuple[int, Split | None]]:
    """When the destination changes, so that writing the same week another way is no change."""
    pieces = [(span.start, slots[0].destinations) for span, slots in options.week if slots]
    return [(next(run)[0], _unless_allocated(split)) for split, run in groupby(pieces, key=lambda piece: piece[1])]
