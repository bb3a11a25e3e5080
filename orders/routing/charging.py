"""The quantities that a plan is billed for, and the one-time charges for changing one plan into another.

An option is a shared trade area, a schedule, a set of dates or an allocation (a slot's or date's calls, split among
several destinations). Each is billed once for each place that has it.
"""

from collections import Counter
from typing import NamedTuple

from orders.routing.plan import Options, Plan, Split, TradeArea
from tariffs.keys import Key
from tariffs.provisions.routing import Routing


class _Option(NamedTuple):
    """One option at one place, which is a trade area's name or an `Options.at`."""

    key: Key
    place: str


def plan_elements(rule: Routing) -> list[Key]:
    """Return the monthly elements whose quantities follow from a plan."""
    names = rule.trade_area, rule.shared_area, rule.time_routing, rule.date_routing, rule.allocation
    return [Key.parse(name) for name in names]


def plan_charges(rule: Routing) -> list[Key]:
    """Return the one-time elements that work on a plan is charged as."""
    names = rule.logic_change, rule.reload, rule.mapping, rule.long_change, rule.short_change, rule.refresh
    return [Key.parse(name) for name in names]


def quantities(plan: Plan, rule: Routing) -> dict[Key, int]:
    """Return how many of each monthly element the plan needs, zeros included."""
    counts = Counter(option.key for option in _settings(plan, rule, {}))
    counts[Key.parse(rule.trade_area)] = len(plan.areas)
    return {key: counts[key] for key in plan_elements(rule)}


def established(old: Plan, new: Plan, rule: Routing) -> Counter[Key]:
    """Count the options that are set up where they were not, even if as many are given up elsewhere."""
    before = _settings(old, rule, {})
    after = _settings(new, rule, _former_names(old, new))
    return Counter(option.key for option in after if option not in before)


def work(old: Plan | None, new: Plan, rule: Routing) -> dict[Key, int]:
    """Count the one-time charges for changing a plan, apart from those for establishing options.

    `old` is None if we hold no plan.
    """
    charges: Counter[str] = Counter()
    had_long_zips = old is not None and old.has_long_zips
    first_long_zips = new.has_long_zips and not had_long_zips
    charges[rule.mapping] = len(new.areas) if first_long_zips else 0
    if old:
        kept = _kept_areas(old, new)
        remapped = [after for before, after in kept if before.zips != after.zips]
        if not first_long_zips:
            charges[rule.long_change if had_long_zips else rule.short_change] += len(remapped)
        redirected = any(_basic_routing(before) != _basic_routing(after) for before, after in kept)
        added_or_dropped = len(kept) != len(old.areas) or len(kept) != len(new.areas)
        if remapped or redirected or added_or_dropped or old.default != new.default:
            charges[rule.reload] += 1
        charges[rule.logic_change] += len(_changed_options(old, new, rule))
    return {Key.parse(name): count for name, count in charges.items() if count}


def _kept_areas(old: Plan, new: Plan) -> list[tuple[TradeArea, TradeArea]]:
    """Return each area that is in both plans, as it was and as it will be."""
    former_names = _former_names(old, new)
    old_areas = {area.name: area for area in old.areas}
    return [(old_areas[former_names[area.name]], area) for area in new.areas if area.name in former_names]


def _changed_options(old: Plan, new: Plan, rule: Routing) -> list[_Option]:
    """Return the options that are in both plans, and are set differently in the new one."""
    before = _settings(old, rule, {})
    after = _settings(new, rule, _former_names(old, new))
    return [option for option in after if option in before and before[option] != after[option]]


def _basic_routing(area: TradeArea) -> Split | None:
    """Return an area's one destination, or None if it is shared: then its destinations belong to that option."""
    return None if len(area.destinations) > 1 else area.destinations


def _former_names(old: Plan, new: Plan) -> dict[str, str]:
    """Map the new name of each area that is in both plans to its old name.

    A new name with the ZIP codes of a dropped one is the same area, so that renaming is free.
    """
    old_names = {area.name for area in old.areas}
    new_names = {area.name for area in new.areas}
    dropped_by_zips = {area.zips: area.name for area in old.areas if area.name not in new_names}
    former_names = {}
    for area in new.areas:
        if area.name in old_names:
            former_names[area.name] = area.name
        elif area.zips in dropped_by_zips:
            former_names[area.name] = dropped_by_zips[area.zips]
    return former_names


def _settings(plan: Plan, rule: Routing, former_names: dict[str, str]) -> dict[_Option, object]:
    """Return each option in the plan with what it is set to, in a form that can be compared with another plan's."""
    settings: dict[_Option, object] = {}
    for area in plan.areas:
        if len(area.destinations) > 1:
            name = former_names.get(area.name, area.name)
            settings[_Option(Key.parse(rule.shared_area), name)] = area.destinations
    for options in plan.options:
        times = _times(options)
        dates = {special.date: _unless_allocated(special.destinations) for special in options.dates}
        allocations = {split for split in options.splits if len(split) > 1}
        if times:
            settings[_Option(Key.parse(rule.time_routing), options.at)] = times
        if dates:
            settings[_Option(Key.parse(rule.date_routing), options.at)] = dates
        if allocations:
            settings[_Option(Key.parse(rule.allocation), options.at)] = allocations
    return settings


def _unless_allocated(split: Split) -> Split | None:
    """Return the destinations, or None if there are several: then they belong to the allocation option."""
    return None if len(split) > 1 else split


def _times(options: Options) -> list[tuple[int, Split | None]]:
    """Return each minute of the week at which the destinations change, with what they change to.

    The same week gives the same answer however its slots are written, so that rewriting it is free.
    """
    times = []
    previous = None
    for span, slots in options.week:
        if slots and slots[0].destinations != previous:
            previous = slots[0].destinations
            times.append((span.start, _unless_allocated(previous)))
    return times
