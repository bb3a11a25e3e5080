"""A plan as a table. What is exported for the switch can be imported again."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from django.utils import timezone
from pydantic import ValidationError

from common import codes
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Row, Table
from orders import queries
from orders.models import Service
from orders.quoting.parsing import sentences
from orders.routing import charging, checking, notation, store
from orders.routing.plan import DEFAULT, Plan, Share, place
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.provisions.routing import Routing

HEADER = ("service", "trade_area", "zip", "destination", "percent", "at", "days", "start", "end", "date")
OTHER_TIMES = "other"


def plan_rows(service: str, plan: Plan) -> Iterator[tuple[object, ...]]:
    def row(share: Share | None, **values: object) -> tuple[object, ...]:
        values |= {"service": service} | ({"destination": share.number, "percent": share.percent} if share else {})
        return tuple(values.get(name) for name in HEADER)

    yield row(Share(number=plan.default), zip=DEFAULT)
    for area in plan.areas:
        # A shared area's destinations are listed once, with its first ZIP code.
        for index, code in enumerate(area.zips):
            shares = area.destinations if index == 0 or not area.destinations[1:] else (None,)
            yield from (row(share, trade_area=area.name, zip=notation.show_zip(code)) for share in shares)
    for options in plan.options:
        for slot in options.schedule:
            when = (
                {"days": " ".join(slot.days), "start": slot.start, "end": slot.end}
                if slot.days
                else {"days": OTHER_TIMES}
            )
            yield from (row(share, at=options.at, **when) for share in slot.destinations or (None,))
        for dated in options.dates:
            yield from (row(share, at=options.at, date=dated.date) for share in dated.destinations)


def _plain(parse: Callable[[str], object]) -> cells.Parser:
    return lambda cell, conventions: parse(cell)


def _zip(cell: str) -> tuple[str, bool]:
    """With whether it could also be a ZIP+4 that has lost leading zeros."""
    return (
        (DEFAULT, False)
        if cell.lower() == DEFAULT
        else (notation.zip_code(cell), bool(re.fullmatch(r"[1-9]\d{6,7}", cell)))
    )


def _percent(cell: str, conventions: cells.Conventions) -> object:
    return cells.whole(1, 100)(cell.removesuffix("%").strip(), conventions)


class _Draft:
    """One service's rows, gathered."""

    def __init__(self, table: Table, first: Row) -> None:
        self.table, self.first, self.default = table, first, ""
        self.homes: dict[str, str] = {}
        self.names: dict[str, str] = {}
        self.splits: dict[tuple[Any, ...], dict[str, int]] = defaultdict(dict)
        self.doubtful: Row | None = None

    def take(self, row: Row) -> None:
        code, doubtful = row["zip"] or ("", False)
        self.doubtful = self.doubtful or (row if doubtful else None)
        if row["at"] or row["days"] is not None or row["date"]:
            if code or row["trade_area"] or not row["at"] or (row["days"] is None) == (row["date"] is None):
                self.table.complain(
                    row, "at", "A schedule or date has at and one of days and date, and no area or ZIP."
                )
            else:
                self._send(row, (row["at"], row["date"], row["days"], row["start"], row["end"]))
        elif code == DEFAULT:
            if not row["destination"] or self.default not in ("", row["destination"]) or row["percent"] != 100:
                self.table.complain(row, "destination", "A service has exactly one default number.")
            self.default = row["destination"]
        elif not row["trade_area"]:
            self.table.complain(row, "trade_area", "A value is required.")
        elif not code and not row["destination"]:
            self.table.complain(row, "zip", "A value is required.")
        else:
            name = self.names.setdefault(row["trade_area"].casefold(), row["trade_area"])
            if code and (home := self.homes.setdefault(code, name)) != name:
                self.table.complain(row, "zip", f"{notation.show_zip(code)} is already in trade area {home}.")
            if row["percent"] == 100 and not (code and (row["destination"] or (name,) in self.splits)):
                self.table.complain(row, "destination" if code else "zip", "A value is required.")
            self._send(row, (name,))

    def _send(self, row: Row, what: tuple[Any, ...]) -> None:
        split = self.splits[what]
        if row["destination"] and split.setdefault(row["destination"], row["percent"]) != row["percent"]:
            self.table.complain(row, "percent", f"An earlier row gives this destination {split[row['destination']]}.")

    def plan(self) -> Plan:
        zips, areas = defaultdict(list), []
        options: dict[str, dict[str, list[object]]] = defaultdict(lambda: {"schedule": [], "dates": []})
        for code, name in self.homes.items():
            zips[name].append(code)
        for (name, *when), split in self.splits.items():
            to = {"destinations": [{"number": number, "percent": percent} for number, percent in split.items()]}
            if not when:
                areas.append({"name": name, "zips": zips[name], **to})
            elif when[0]:
                options[name]["dates"].append({"date": when[0], **to})
            else:
                options[name]["schedule"].append({"days": when[1], "start": when[2], "end": when[3], **to})
        places = [{"at": at, **each} for at, each in options.items()]
        return Plan.model_validate({"default": self.default, "areas": areas, "options": places})


def _load(table: Table, audit: Audit) -> Summary:
    drafts: dict[str, _Draft] = {}
    for row in (row for row in table if row.sound):
        if row["service"] not in drafts:
            drafts[row["service"]] = _Draft(table, row)
        drafts[row["service"]].take(row)
    # A plan that lacks its bad rows would seem to have further faults.
    sound, counts = not table.problems, {"plans stored": 0, "already known": 0, "ZIP codes": 0}
    services = Service.objects.filter(code__among=drafts).select_for_update(no_key=True).order_by("pk")
    timelines = {
        each.code: each for each in queries.timelines(snapshot.current(), [each.pk for each in services]).values()
    }
    for code, draft in drafts.items():
        if code not in timelines:
            table.complain(draft.first, "service", f"There is no service {code}.")
        elif sound and (plan := _checked(draft, timelines[code])):
            counts["plans stored" if _keep(draft, timelines[code], plan, audit) else "already known"] += 1
            counts["ZIP codes"] += plan.zip_count
    table.raise_problems()
    return Summary(counts)


def _checked(draft: _Draft, timeline: Timeline) -> Plan | None:
    table, today, plan = draft.table, timezone.localdate(), None
    if not (rule := timeline.tariff.rule(Routing, today)):
        faults = [f"{timeline.tariff.name} has no routing plans."]
    elif not draft.default:
        faults = ["It needs a row whose zip is default."]
    else:
        try:
            faults = checking.problems(plan := draft.plan(), rule, store.own_numbers(timeline))
        except ValidationError as error:
            faults = sentences(error)
    for fault in faults:
        table.complain(draft.first, "service", f"{timeline.code}: {fault}")
    if faults or not plan or not rule:
        return None
    if draft.doubtful:
        table.warn(
            draft.doubtful, "zip", "7 or 8 digits are read as a prefix. Give a ZIP+4 that has lost its zeros a hyphen."
        )
    state = timeline.on(max(today, timeline.in_service))
    for key, needed in charging.quantities(plan, rule).items():
        if state and (held := state.holding.get(key, 0)) != needed:
            label = timeline.tariff.label(key)
            table.warn(
                draft.first, "service", f"{timeline.code} is billed for {held} × {label}, and its plan has {needed}."
            )
    return plan


def _essence(plan: Plan) -> object:
    options = {(each.at, frozenset(each.schedule), frozenset(each.dates)) for each in plan.options}
    return plan.default, set(plan.areas), options


def _keep(draft: _Draft, timeline: Timeline, plan: Plan, audit: Audit) -> bool:
    """An imported plan can be imported again, corrected, until an order has changed it."""
    latest = store.in_force(timeline.id)
    if latest and _essence(store.whole(latest)) == _essence(plan):
        return False
    if latest and latest.order_id:
        draft.table.complain(
            draft.first, "service", f"{timeline.code} has another plan, from an order. Change it by an order."
        )
    store.save(timeline.id, timeline.in_service, plan, audit)
    return True


ROUTING = Importer(
    "routing",
    [
        Column("service", cells.code, required=True),
        Column("trade_area", cells.text(100), required=True, may_be_blank=True),
        Column("zip", _plain(_zip), required=True, may_be_blank=True, aliases=("zip_code",)),
        Column("destination", _plain(codes.telephone_number), required=True, may_be_blank=True),
        Column("percent", _percent, default=100),
        Column("at", _plain(place)),
        Column("days", _plain(lambda cell: () if cell.lower() == OTHER_TIMES else notation.weekdays(cell))),
        Column("start", _plain(notation.clock), default="00:00"),
        Column("end", _plain(notation.clock), default="24:00"),
        Column("date", cells.day),
    ],
    _load,
)
