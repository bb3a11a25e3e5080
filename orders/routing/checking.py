"""What can be wrong with a routing plan."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from common.words import long_date
from orders.routing.notation import DAY_NAMES, show_number, show_zip
from orders.routing.plan import DAY_MINUTES, DEFAULT, MOST_ZIPS, NUMBER, Options, Plan, Split
from tariffs.provisions.routing import Routing

MOST_CLASHES = 20


def problems(plan: Plan, rule: Routing, own_numbers: Collection[str]) -> list[str]:
    found = [*_of_areas(plan, rule), *(problem for each in plan.options for problem in _of_options(each, rule))]
    splits = [*(area.destinations for area in plan.areas), *(split for each in plan.options for split in each.splits)]
    numbers = {share.number for split in splits for share in split}
    found += [
        f"{show_number(number)} is the service's own number, so it cannot be a destination."
        for number in sorted((numbers | {plan.default}) & set(own_numbers))
    ]
    found += [
        f"No trade area, schedule or date sends calls to {each.title}, so it can have no options."
        for each in plan.options
        if each.at not in (NUMBER, DEFAULT, *numbers)
    ]
    found += [
        f"The options of {plan.options_at[at].title} are given twice." for at in _twice(e.at for e in plan.options)
    ]
    return found or _loop(plan)


def _twice(values: Iterable[str]) -> list[str]:
    return [value for value, count in Counter(values).items() if count > 1]


def _of_areas(plan: Plan, rule: Routing) -> Iterator[str]:
    if not plan.areas:
        yield "A plan needs at least one trade area."
    if plan.zip_count > MOST_ZIPS:
        yield f"A plan can have at most {MOST_ZIPS:,} ZIP codes."
    yield from (f"Two trade areas are named {name}." for name in _twice(area.name.casefold() for area in plan.areas))
    for area in plan.areas:
        if not area.zips:
            yield f"Trade area {area.name} has no ZIP codes."
        yield from _of_split(area.destinations, f"trade area {area.name}", rule.most_shared)
    yield from islice(_clashes(plan), MOST_CLASHES)


def _clashes(plan: Plan) -> Iterator[str]:
    homes: dict[str, str] = {}
    for area in plan.areas:
        for code in area.zips:
            if (home := homes.setdefault(code, area.name)) != area.name:
                yield f"ZIP code {show_zip(code)} is in both {home} and {area.name}."


def _of_split(split: Split, what: str, most: int) -> Iterator[str]:
    if not split:
        yield f"There is no destination for {what}."
    elif len(split) > most:
        yield f"There are {len(split)} destinations for {what}, and the limit is {most}."
    elif (total := sum(share.percent for share in split)) != 100:
        yield f"The percentages for {what} add up to {total}, not 100."
    yield from (f"{show_number(each)} is named twice for {what}." for each in _twice(share.number for share in split))


def _of_options(options: Options, rule: Routing) -> Iterator[str]:
    title = options.title
    for name, count, most in (
        ("weekly times", len(options.schedule), rule.most_times),
        ("dates", len(options.dates), rule.most_dates),
    ):
        if count > most:
            yield f"There are {count} {name} on {title}, and the limit is {most}."
    for slot in (each for each in options.schedule if each.destinations):
        yield from _of_split(slot.destinations, f"{slot} on {title}", rule.most_allocated)
    for each in options.dates:
        yield from _of_split(each.destinations, f"{long_date(each.date)} on {title}", rule.most_allocated)
    yield from (f"{day} is given twice on {title}." for day in _twice(long_date(each.date) for each in options.dates))
    for fault, spans in (
        ("leaves out", [span for span, slots in options.week if not slots]),
        ("has two entries for", [span for span, slots in options.week if slots[1:]]),
    ):
        if options.schedule and spans:
            yield f"The schedule of {title} {fault} {_moment(spans[0].start)} to {_moment(spans[0].stop)}."


def _moment(minute: int) -> str:
    day, minute = divmod(minute, DAY_MINUTES)
    return f"{DAY_NAMES[day % 7]} {minute // 60:02}:{minute % 60:02}"


def _cycle(onward: Mapping[str, Iterable[Split]]) -> list[str]:
    """A number that names itself keeps those calls, which is no loop."""
    graph = {at: {share.number for split in splits for share in split} - {at} for at, splits in onward.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def _loop(plan: Plan) -> list[str]:
    """Two branches may cover for each other, so long as it is never at the same moment."""
    if not _cycle({each.at: each.splits for each in plan.options}):
        return []
    minutes = sorted({span.start for each in plan.options for span, _ in each.week})
    moments: list[tuple[date | None, int]] = [(None, minute) for minute in minutes]
    for day in sorted({dated.date for each in plan.options for dated in each.dates}):
        midnight = day.weekday() * DAY_MINUTES
        moments += [(day, minute) for minute in (midnight, *minutes) if 0 <= minute - midnight < DAY_MINUTES]
    for when, minute in moments:
        onward = {each.at: [found.destinations] for each in plan.options if (found := each.applying(when, minute))}
        if cycle := _cycle(onward):
            moment = f"{long_date(when)}, {_moment(minute)}" if when else _moment(minute)
            return [f"From {moment}, calls would loop: {' to '.join(map(show_number, cycle))}."]
    return []
