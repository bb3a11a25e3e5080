"""Finds what is wrong with a routing plan, and says it in sentences."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice

from common.words import long_date
from orders.routing.notation import DAY_NAMES, show_number, show_zip
from orders.routing.plan import DAY_MINUTES, DEFAULT, MOST_ZIPS, NUMBER, Options, Plan, Split
from tariffs.provisions.routing import Routing

MOST_CLASHES = 20


def problems(plan: Plan, rule: Routing, own_numbers: Collection[str]) -> list[str]:
    """Return a sentence for each fault in the plan. Loops are looked for only once all else is sound."""
    faults = list(_area_faults(plan, rule))
    for options in plan.options:
        faults += _option_faults(options, rule)
    destinations = _destinations(plan)
    for number in sorted((destinations | {plan.default}) & set(own_numbers)):
        faults.append(f"{show_number(number)} is the service's own number, so it cannot be a destination.")
    for options in plan.options:
        if options.at not in (NUMBER, DEFAULT) and options.at not in destinations:
            faults.append(f"No trade area, schedule or date sends calls to {options.title}, so it can have no options.")
    for at in _repeated(options.at for options in plan.options):
        faults.append(f"The options of {plan.options_at[at].title} are given twice.")
    return faults or _loop_faults(plan)


def _destinations(plan: Plan) -> set[str]:
    """Return every number that a trade area, a schedule or a date sends calls to."""
    splits = [area.destinations for area in plan.areas]
    for options in plan.options:
        splits += options.splits
    return _numbers_in(splits)


def _numbers_in(splits: Iterable[Split]) -> set[str]:
    return {share.number for share in chain.from_iterable(splits)}


def _repeated(values: Iterable[str]) -> list[str]:
    return [value for value, count in Counter(values).items() if count > 1]


def _area_faults(plan: Plan, rule: Routing) -> Iterator[str]:
    if not plan.areas:
        yield "A plan needs at least one trade area."
    if plan.zip_count > MOST_ZIPS:
        yield f"A plan can have at most {MOST_ZIPS:,} ZIP codes."
    for name in _repeated(area.name.casefold() for area in plan.areas):
        yield f"Two trade areas are named {name}."
    for area in plan.areas:
        if not area.zips:
            yield f"Trade area {area.name} has no ZIP codes."
        yield from _split_faults(area.destinations, f"trade area {area.name}", rule.most_shared)
    yield from islice(_clashes(plan), MOST_CLASHES)


def _clashes(plan: Plan) -> Iterator[str]:
    """Yield a sentence for each ZIP code that is in two trade areas."""
    area_by_zip: dict[str, str] = {}
    for area in plan.areas:
        for code in area.zips:
            first_area = area_by_zip.setdefault(code, area.name)
            if first_area != area.name:
                yield f"ZIP code {show_zip(code)} is in both {first_area} and {area.name}."


def _split_faults(split: Split, what: str, most: int) -> Iterator[str]:
    if not split:
        yield f"There is no destination for {what}."
    elif len(split) > most:
        yield f"There are {len(split)} destinations for {what}, and the limit is {most}."
    elif (total := sum(share.percent for share in split)) != 100:
        yield f"The percentages for {what} add up to {total}, not 100."
    for number in _repeated(share.number for share in split):
        yield f"{show_number(number)} is named twice for {what}."


def _option_faults(options: Options, rule: Routing) -> Iterator[str]:
    title = options.title
    if len(options.schedule) > rule.most_times:
        yield f"There are {len(options.schedule)} weekly times on {title}, and the limit is {rule.most_times}."
    if len(options.dates) > rule.most_dates:
        yield f"There are {len(options.dates)} dates on {title}, and the limit is {rule.most_dates}."
    for slot in options.schedule:
        if slot.destinations:
            yield from _split_faults(slot.destinations, f"{slot} on {title}", rule.most_allocated)
    for special in options.dates:
        yield from _split_faults(special.destinations, f"{long_date(special.date)} on {title}", rule.most_allocated)
    for day in _repeated(long_date(special.date) for special in options.dates):
        yield f"{day} is given twice on {title}."
    if options.schedule:
        yield from _coverage_faults(options)


def _coverage_faults(options: Options) -> Iterator[str]:
    """Yield a sentence for the schedule's first gap, and one for its first overlap."""
    gaps = [span for span, slots in options.week if not slots]
    overlaps = [span for span, slots in options.week if len(slots) > 1]
    if gaps:
        yield f"The schedule of {options.title} leaves out {_show_span(gaps[0])}."
    if overlaps:
        yield f"The schedule of {options.title} has two entries for {_show_span(overlaps[0])}."


def _show_span(span: range) -> str:
    return f"{_show_minute(span.start)} to {_show_minute(span.stop)}"


def _show_minute(minute_of_week: int) -> str:
    day, minute = divmod(minute_of_week, DAY_MINUTES)
    return f"{DAY_NAMES[day % 7]} {minute // 60:02}:{minute % 60:02}"


def _loop_faults(plan: Plan) -> list[str]:
    """Return a sentence about the first moment at which calls would go round in a loop, if there is one.

    Two branches may cover for each other, so long as it is never at the same moment.
    """
    if not _cycle({options.at: options.splits for options in plan.options}):
        return []
    for day, minute in _turning_points(plan):
        onward = {}
        for options in plan.options:
            if entry := options.applying(day, minute):
                onward[options.at] = [entry.destinations]
        if cycle := _cycle(onward):
            moment = f"{long_date(day)}, {_show_minute(minute)}" if day else _show_minute(minute)
            return [f"From {moment}, calls would loop: {' to '.join(map(show_number, cycle))}."]
    return []


def _turning_points(plan: Plan) -> Iterator[tuple[date | None, int]]:
    """Yield each moment at which the routing can change, as a date and a minute of the week.

    Those of an ordinary week come first, and have no date.
    """
    starts: set[int] = set()
    days: set[date] = set()
    for options in plan.options:
        starts.update(span.start for span, _ in options.week)
        days.update(special.date for special in options.dates)
    minutes = sorted(starts)
    for minute in minutes:
        yield None, minute
    for day in sorted(days):
        midnight = day.weekday() * DAY_MINUTES
        yield day, midnight
        for minute in minutes:
            if midnight < minute < midnight + DAY_MINUTES:
                yield day, minute


def _cycle(onward: Mapping[str, Iterable[Split]]) -> list[str]:
    """Return the numbers on a loop, in the order that a call would pass them, or an empty list if there is none.

    A number that names itself keeps those calls, which is no loop.
    """
    graph = {at: _numbers_in(splits) - {at} for at, splits in onward.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        _message, cycle = error.args
        return list(reversed(cycle))
    return []
